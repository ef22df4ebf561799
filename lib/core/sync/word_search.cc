// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/support/numbers.h"
#include "core/sync/alignment_search.h"
#include "core/sync/lane_sums.h"
#include "core/sync/pulses.h"
#include "core/sync/signal_extent.h"

#include <algorithm>

namespace gr::gcd::sync {
namespace {

//! The frames after a word that are decoded hold about this many checks between them.
constexpr std::size_t checks_tried = 128;
//! In bits. Noise so seldom fits a word this well that a thorough decoder costs little.
constexpr float clear_word = 8;

std::size_t frames_tried_by(const frame_reader& reader)
{
    const std::size_t checks = reader.code().n() - reader.code().k();
    return std::clamp<std::size_t>(checks_tried / std::max<std::size_t>(checks, 1),
                                   1,
                                   reader.layout().frames_per_word());
}

//! Rules out most positions by correlation alone, under all rotations at once.
class word_screen
{
public:
    word_screen(const frame_reader& reader, std::size_t rotations)
        : d_length(reader.layout().word_before({})),
          d_values(d_length + 2),
          // A word has no log ratio above 0 if its metric and its uncertainty come to a
          // bit for each value. The uncertainty is least where all magnitudes are equal.
          d_least_share(1 - 2 *
                                static_cast<float>(nats_per_bit -
                                                   uncertainty_of(reader.working_llr())) /
                                reader.working_llr())
    {
        for (const position parity : { 0, 1 }) {
            for (std::size_t at = 0; at < rotations; at += 2) {
                // A swap may move a bit one place out of the word.
                soft_stream sent(parity - 1, parity + d_length + 1);
                sent.write(parity,
                           d_length,
                           all_rotations.at(at),
                           reader.layout().word().data());
                std::vector<float>& shape =
                    d_shapes.at(parity).emplace_back(d_values.size());
                sent.read(parity - 1, d_length + 2, {}, shape.data());
            }
        }
    }

    bool may_end_at(const soft_stream& stream, position end)
    {
        const position count = d_length + 2;
        stream.read(end - d_length - 1, count, {}, d_values.data());
        const float* const values = d_values.data();
        const float mean = limit_pulses(d_values.data(), count).mean;
        const float weight = mean * static_cast<float>(count) - std::abs(values[0]) -
                             std::abs(values[count - 1]);
        const auto& shapes = d_shapes.at((end - d_length) & 1);
        return std::any_of(shapes.begin(), shapes.end(), [&](const auto& shape) {
            const float likeness =
                mean_over(count, [&](position at) { return values[at] * shape[at]; });
            return std::abs(likeness) * static_cast<float>(count) >
                   d_least_share * weight;
        });
    }

private:
    const position d_length;
    std::vector<float> d_values;
    const float d_least_share;
    //! The word as it arrives under each upright rotation, at even and at odd positions.
    std::array<std::vector<std::vector<float>>, 2> d_shapes;
};

class word_search : public alignment_search
{
public:
    word_search(frame_reader& reader, std::size_t rotations)
        : alignment_search(reader, 1, frames_tried_by(reader)),
          d_screen(reader, rotations),
          d_words(rotations),
          d_frames_tried(frames_tried_by(reader))
    {
    }

    bool step(const soft_stream& stream) override
    {
        const bool may_fit = d_screen.may_end_at(stream, d_next);
        for (std::size_t at = 0; at < d_words.size(); ++at) {
            d_words[at] =
                may_fit
                    ? d_reader.read_word(stream, d_next, all_rotations.at(at)).log_ratio
                    : 0;
        }
        // The word's log ratio is noisy, so the frames are decoded under every rotation
        // that comes near the best one.
        const float best_word = *std::max_element(d_words.begin(), d_words.end());
        bool has_gained = false;
        for (std::size_t at = 0; at < d_words.size(); ++at) {
            const alignment place{ d_next, 0, all_rotations.at(at) };
            if (best_word > 0 && d_words[at] > best_word - least_lead) {
                has_gained = try_frames(stream, place, d_words[at]) || has_gained;
            } else {
                add(place, word_floor);
            }
        }
        ++d_next;
        return has_gained;
    }

    standing standing_of(const soft_stream& /*stream*/,
                         const decoded_frames& /*run*/) override
    {
        const candidate& leader = *best();
        const auto is_close = [&](const candidate& rival) {
            // A payload may hold the word too. The rival's turn in this period is still
            // to come, and it is expected to do as well as last time.
            const bool is_due =
                leader.support > leader.latest && rival.place.start < leader.place.start;
            const float expected = is_due ? std::max(rival.latest, 0.F) : 0;
            return &rival != &leader &&
                   rival.support + expected > leader.support - least_lead;
        };
        return std::any_of(d_candidates.begin(), d_candidates.end(), is_close)
                   ? standing::undecided
                   : standing::leads;
    }

private:
    //! Returns whether they add support.
    bool try_frames(const soft_stream& stream, const alignment& place, float word)
    {
        using effort = frame_reader::effort;
        const decoded_frames frames =
            word > clear_word
                ? d_reader.read(stream, place, d_frames_tried, effort::as_needed)
                : d_reader.read(stream, place, 1, effort::quick);
        float support = 0;
        for (const decoded_frame& each : frames) {
            support += each.support_for_place;
            // Later frames would fit just as well if the word were a frame further on.
            if (!each.is_codeword()) {
                break;
            }
        }
        add(place,
            std::max(support, word_floor),
            opening_support(d_reader, stream, frames.front()));
        return support > 0;
    }

    word_screen d_screen;
    std::vector<float> d_words; //!< the word's log ratio under each rotation
    const std::size_t d_frames_tried;
};

} // namespace

alignment_search::uptr make_word_search(frame_reader& reader, std::size_t rotations)
{
    return std::make_unique<word_search>(reader, rotations);
}

} // namespace gr::gcd::sync
