// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/deframers/frame_doubt.h"

#include <algorithm>
#include <cmath>

namespace gr::gcd::radio {
namespace {

//! The search for rivals ends after so many patterns, or once the rest of them add less
//! than this risk. More patterns take time, and allow few more repairs.
constexpr std::size_t most_rival_patterns = 256;
constexpr double negligible_risk = 1e-5;
//! In nats. A heavier event adds a negligible risk to any repair.
constexpr double heaviest_rival_event = 24;
//! The scale of a frame's LLRs is estimated from its own n values, and a rival's odds
//! suffer far more from too high a scale than they gain from too low a one. So the scale
//! is multiplied by n / (n + this). Tuned on packets of 2 to 60 bytes.
constexpr double values_lost_to_scale = 20;

double chance_of_damage(double uncertainty) { return -std::expm1(-uncertainty); }

//! Finds the patterns with a given syndrome that are another plus one heavier event.
class last_events
{
public:
    last_events(const std::vector<error_event>& events, const linear_checks& checks)
        : d_odds_from(events.size() + 1)
    {
        for (std::size_t rank = events.size(); rank-- > 0;) {
            const error_event& event = events[rank];
            const std::uint64_t second =
                event.length > 1 ? checks.columns[event.first + 1] : 0;
            d_by_syndrome.emplace_back(checks.columns[event.first] ^ second, rank);
            d_odds_from[rank] = d_odds_from[rank + 1] + std::exp(-event.weight);
        }
        std::sort(d_by_syndrome.begin(), d_by_syndrome.end());
    }

    //! The summed odds of the events from this \p rank on.
    double odds_from(std::size_t rank) const { return d_odds_from[rank]; }

    //! Calls visit(rank) for those of them that have the \p syndrome.
    template <typename Visit>
    void for_each(std::uint64_t syndrome, std::size_t rank, Visit visit) const
    {
        auto each = std::lower_bound(
            d_by_syndrome.begin(), d_by_syndrome.end(), std::pair(syndrome, rank));
        for (; each != d_by_syndrome.end() && each->first == syndrome; ++each) {
            visit(each->second);
        }
    }

private:
    std::vector<std::pair<std::uint64_t, std::size_t>> d_by_syndrome;
    std::vector<double> d_odds_from;
};

std::uint64_t syndrome_of(const error_pattern& errors, const linear_checks& checks)
{
    std::uint64_t syndrome = 0;
    for (const std::size_t at : errors) {
        syndrome ^= checks.columns[at];
    }
    return syndrome;
}

} // namespace

frame_doubt doubt_of_guess(const passed_guess& guess)
{
    return { guess.untried * std::exp2(-guess.log_ratio),
             chance_of_damage(guess.uncertainty) };
}

frame_doubt doubt_of_signs(const std::vector<float>& llrs)
{
    return { 0, chance_of_damage(channel_errors(llrs).uncertainty()) };
}

frame_doubt doubt_among_rivals(std::vector<float> llrs,
                               const linear_checks& checks,
                               const error_pattern& errors,
                               double odds_of_no_frame)
{
    const auto count = static_cast<double>(llrs.size());
    const auto caution = static_cast<float>(count / (count + values_lost_to_scale));
    std::transform(
        llrs.begin(), llrs.end(), llrs.begin(), [&](float x) { return caution * x; });
    channel_errors guess(llrs);
    const double none_wrong = std::exp(-guess.uncertainty());
    const double by_chance = std::exp2(-static_cast<double>(checks.count));
    // The probabilities of the repair, of its rivals, and of the patterns not yet seen.
    double own = none_wrong;
    for (const std::size_t at : errors) {
        own *= std::exp(-std::abs(llrs[at]));
    }
    double rivals = odds_of_no_frame * by_chance;
    double unseen = 1 - none_wrong;
    const auto far_rivals = [&] {
        return std::max(unseen, 0.) * density_of_crc_words * by_chance;
    };

    if (far_rivals() > negligible_risk * own) {
        guess.start(heaviest_rival_event);
        const last_events last(guess.events(), checks);
        const std::uint64_t wanted = syndrome_of(errors, checks);
        std::size_t patterns = 0;
        do {
            const double probability = guess.probability();
            unseen -= probability * last.odds_from(guess.next_rank());
            last.for_each(
                wanted ^ syndrome_of(guess.errors(), checks),
                guess.next_rank(),
                [&](std::size_t rank) {
                    error_pattern found = guess.errors();
                    guess.events()[rank].add_to(found);
                    const double chance =
                        probability * std::exp(-guess.events()[rank].weight);
                    if (std::is_permutation(
                            found.begin(), found.end(), errors.begin(), errors.end())) {
                        own =
                            std::max(own, chance); // a pair is likelier than its two bits
                    } else {
                        rivals += chance;
                    }
                });
        } while (++patterns < most_rival_patterns &&
                 far_rivals() > negligible_risk * own && guess.advance());
    }
    const double others = rivals + far_rivals();
    return { others < own ? others / own : 1, 1 - none_wrong };
}

} // namespace gr::gcd::radio
