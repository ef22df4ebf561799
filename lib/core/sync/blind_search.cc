// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/sync/alignment_search.h"
#include "core/sync/decoded_run.h"
#include "core/sync/pulses.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <tuple>

namespace gr::gcd::sync {
namespace {

/*
 * A scan of one frame's offsets decodes n^2 values for each rotation. Long codes cannot
 * afford that for every frame, and need not, since a new lock is traced back. So each
 * value that arrives earns credit for decoding. Credit is saved while the input looks
 * like noise, and spent when it looks like a signal.
 */
//! Values decoded for each that arrives. At about 4 ns each, that allows 300 kbit/s.
constexpr double credit_per_value = 800;
//! A value that passes under a lock is decoded once and not at every offset, so it earns
//! this many times the credit.
constexpr position worth_of_locked_values = 16;
//! The limit on saved credit, in scans. It bounds the burst of work when a signal starts.
constexpr double most_saved_scans = 24;

//! These two bound the time that standing_of() spends on one candidate.
constexpr std::size_t most_rivals = 12;
constexpr std::size_t most_frames_compared = 128;
//! For Gaussian noise, mean(|x|)^2 / mean(x^2) has a mean of 2 / pi and a standard
//! deviation of this over the square root of the count.
constexpr double noise_ratio_deviation = 0.34;
//! A signal must exceed that mean by this many standard deviations.
constexpr double least_ratio_deviations = 3;
//! Guessing sorts and eliminates, so a value costs about n over this many times as much
//! as in a polar code. It is a rough figure that only paces the scans.
constexpr double guessing_cost_length = 16;

//! Whether the magnitudes are more alike than those of Gaussian noise.
bool looks_like_two_levels(const soft_stream& stream, position first, position length)
{
    std::vector<float> values(length);
    stream.read(first, length, {}, values.data());
    limit_pulses(values.data(), length);
    double sum = 0;
    double power = 0;
    for (const double value : values) {
        sum += std::abs(value);
        power += value * value;
    }
    const auto count = static_cast<double>(values.size());
    const double least_ratio =
        2 / M_PI + least_ratio_deviations * noise_ratio_deviation / std::sqrt(count);
    return sum * sum > count * power * least_ratio;
}

//! In units of the time to decode one value of a polar code.
double cost_of_scan(const code& code, std::size_t rotations)
{
    const auto n = static_cast<double>(code.n());
    return static_cast<double>(rotations) * n * n *
           (code.is_polar() ? 1 : n / guessing_cost_length);
}

struct tried_rotation {
    rotation turn;
    std::array<bool, 2> is_tried; //!< on frames that start at even and at odd positions
};

std::vector<tried_rotation> distinct_rotations(frame_reader& reader, std::size_t count)
{
    std::vector<tried_rotation> distinct;
    for (std::size_t at = 0; at < count; ++at) {
        tried_rotation next{ all_rotations.at(at), {} };
        for (const position start : { 0, 1 }) {
            next.is_tried.at(start) =
                std::none_of(distinct.begin(), distinct.end(), [&](const auto& each) {
                    return each.is_tried.at(start) &&
                           reader.confuses(start, next.turn, each.turn);
                });
        }
        if (next.is_tried[0] || next.is_tried[1]) {
            distinct.push_back(next);
        }
    }
    return distinct;
}

class blind_search : public alignment_search
{
public:
    blind_search(frame_reader& reader, std::size_t rotations)
        : alignment_search(reader, reader.layout().codeword_length(), 1),
          d_n(reader.layout().codeword_length()),
          d_rotations(distinct_rotations(reader, rotations)),
          d_confuses_rotations(d_rotations.size() < rotations),
          d_scan_cost(cost_of_scan(reader.code(), d_rotations.size())),
          d_credit(most_saved_scans * d_scan_cost),
          d_log_ratios(d_rotations.size())
    {
    }

    bool step(const soft_stream& stream) override
    {
        if (can_afford_scan(stream)) {
            scan(stream, d_next, [&](const alignment& place, float log_ratio) {
                add(place, d_reader.frame_support()(log_ratio));
            });
        } else {
            for (candidate& each : d_candidates) {
                each.place.start += d_n;
            }
        }
        d_next += d_n;
        return !d_candidates.empty();
    }

    standing standing_of(const soft_stream& stream, const decoded_frames& run) override
    {
        const std::size_t count = std::min(run.size(), most_frames_compared);
        const std::size_t least_frames =
            d_candidates.size() > 1 ? decoded_run::least_wins : 2;
        if (count < least_frames) {
            return standing::undecided;
        }
        const decoded_run ours(d_reader, stream, run[run.size() - count].place, count);
        for (const alignment& rival : rivals_of(ours, run.back().place)) {
            if (const standing result = ours.against(rival); result != standing::leads) {
                return result;
            }
        }
        return standing::leads;
    }

    bool confuses_rotations() const override { return d_confuses_rotations; }

private:
    bool can_afford_scan(const soft_stream& stream)
    {
        const double most = most_saved_scans * d_scan_cost;
        const position passed = std::max<position>(d_next - d_credited_up_to, 0);
        const position locked = std::max<position>(passed - d_n, 0);
        const position earning = passed + (worth_of_locked_values - 1) * locked;
        d_credit =
            std::min(d_credit + credit_per_value * static_cast<double>(earning), most);
        d_credited_up_to += passed;
        const bool can =
            d_credit == most ||
            (d_credit >= d_scan_cost && looks_like_two_levels(stream, d_next, 2 * d_n));
        d_credit -= can ? d_scan_cost : 0;
        return can;
    }

    //! Calls use(place, log_ratio) for one frame's offsets, in the order of add().
    template <typename Use>
    void scan(const soft_stream& stream, position first, Use use)
    {
        for (std::size_t turn = 0; turn < d_rotations.size(); ++turn) {
            d_log_ratios[turn] = d_reader.scan(stream, first, d_rotations[turn].turn);
        }
        for (position at = 0; at < d_n; ++at) {
            for (std::size_t turn = 0; turn < d_rotations.size(); ++turn) {
                if (d_rotations[turn].is_tried.at((first + at) & 1)) {
                    use({ first + at, 0, d_rotations[turn].turn },
                        d_log_ratios[turn][at]);
                }
            }
        }
    }

    //! Returns the other alignments that have support, in the stream or in our frames
    //! without their noise. The strongest comes first.
    std::vector<alignment> rivals_of(const decoded_run& ours, const alignment& latest)
    {
        const auto key_of = [&](const alignment& place) {
            return std::tuple(d_reader.layout().offset_of(place.start, latest.start),
                              place.turn.swapped,
                              place.turn.inverted,
                              place.turn.mirrored);
        };
        std::map<decltype(key_of(latest)), candidate> merged;
        const auto offer = [&](const alignment& place, float support) {
            if (support > 0 && key_of(place) != key_of(latest)) {
                merged[key_of(place)].place = place;
                merged[key_of(place)].support += support;
            }
        };
        for (const candidate& each : d_candidates) {
            offer(each.place, each.support);
        }
        scan(ours.noiseless(), latest.start - d_n, offer);
        d_credit -= d_scan_cost;

        std::multimap<float, alignment, std::greater<>> ranked;
        for (const auto& [key, each] : merged) {
            ranked.emplace(each.support, each.place);
        }
        std::vector<alignment> rivals;
        for (auto each = ranked.begin();
             each != ranked.end() && rivals.size() < most_rivals;
             ++each) {
            rivals.push_back(each->second);
        }
        return rivals;
    }

    const position d_n;
    const std::vector<tried_rotation> d_rotations;
    const bool d_confuses_rotations;
    const double d_scan_cost;
    double d_credit;
    position d_credited_up_to = 0;
    std::vector<std::vector<float>> d_log_ratios; //!< by rotation and offset
};

} // namespace

alignment_search::uptr make_blind_search(frame_reader& reader, std::size_t rotations)
{
    return std::make_unique<blind_search>(reader, rotations);
}

} // namespace gr::gcd::sync
