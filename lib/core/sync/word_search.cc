// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/sync/alignment_search.h"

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

class word_search : public alignment_search
{
public:
    word_search(frame_reader& reader, std::vector<rotation> rotations)
        : alignment_search(reader, 1, frames_tried_by(reader)),
          d_rotations(std::move(rotations)),
          d_words(d_rotations.size()),
          d_frames_tried(frames_tried_by(reader))
    {
    }

    bool step(const soft_stream& stream) override
    {
        for (std::size_t at = 0; at < d_rotations.size(); ++at) {
            d_words[at] = d_reader.read_word(stream, d_next, d_rotations[at]).log_ratio;
        }
        // The word's log ratio is noisy, so the frames are decoded under every rotation
        // that comes near the best one.
        const float best_word = *std::max_element(d_words.begin(), d_words.end());
        bool has_gained = false;
        for (std::size_t at = 0; at < d_rotations.size(); ++at) {
            const alignment place{ d_next, 0, d_rotations[at] };
            const float support = best_word > 0 && d_words[at] > best_word - least_lead
                                      ? support_at(stream, place, d_words[at])
                                      : word_floor;
            add(place, support);
            has_gained = has_gained || support > 0;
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
    float support_at(const soft_stream& stream, const alignment& place, float word)
    {
        using effort = frame_reader::effort;
        const decoded_frames frames =
            word > clear_word
                ? d_reader.read(stream, place, d_frames_tried, effort::as_needed)
                : d_reader.read(stream, place, 1, effort::quick);
        float support = 0;
        for (const decoded_frame& each : frames) {
            support += each.support;
            // Later frames would fit just as well if the word were a frame further on.
            if (!each.is_codeword()) {
                break;
            }
        }
        return std::max(support, word_floor);
    }

    const std::vector<rotation> d_rotations;
    std::vector<float> d_words; //!< the word's log ratio under each
    const std::size_t d_frames_tried;
};

} // namespace

alignment_search::uptr make_word_search(frame_reader& reader,
                                        std::vector<rotation> rotations)
{
    return std::make_unique<word_search>(reader, std::move(rotations));
}

} // namespace gr::gcd::sync
