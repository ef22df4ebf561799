// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/deframers/channel_errors.h"

#include "core/support/numbers.h"
#include "core/support/soft_values.h"
#include "radio/dsp/median.h"

#include <cmath>

namespace gr::gcd::radio {
namespace {

//! Neighbours are alike if their magnitudes differ by less than this share of the median.
//! More takes chance for pairs, and less misses true ones. Tuned by trial.
constexpr float alike = 0.08F;
//! The share of weak values that must have such a neighbour. It is about 0.9 behind the
//! phase-following detector, and up to 0.6 behind a discriminator.
constexpr double least_paired_share = 0.7;
//! As a share of the median. Unless a tenth of the values are below it, the frame has no
//! weak values, and neighbours are alike for that reason alone.
constexpr float weak_level = 0.8F;
//! In nats: the most that is added to a lone error's weight, where a weak neighbour
//! suggests that the low LLR comes from a pair. More leaves a pair a higher log ratio,
//! and a lone error a lower one. Tuned by trial.
constexpr float rarity_of_a_lone_error = 4;

std::vector<error_event> events_in(const std::vector<float>& llrs)
{
    const bool has_pairs = errors_come_in_pairs(llrs);
    const auto size_at = [&](std::size_t at) {
        return at < llrs.size() ? std::abs(llrs[at]) : no_bound;
    };
    std::vector<error_event> events;
    for (std::uint32_t at = 0; at < llrs.size(); ++at) {
        float lone = size_at(at);
        if (has_pairs) {
            // A pair can weigh no less than the LLR of either of its bits.
            events.push_back({ std::max(size_at(at), size_at(at + 1)), at, 2 });
            const float gap =
                std::min(size_at(at - std::size_t{ 1 }), size_at(at + 1)) - lone;
            lone +=
                std::clamp(rarity_of_a_lone_error - gap, 0.0F, rarity_of_a_lone_error);
        }
        events.push_back({ lone, at, 1 });
    }
    return events;
}

} // namespace

bool errors_come_in_pairs(const std::vector<float>& llrs)
{
    std::vector<float> sizes(llrs.size());
    std::transform(
        llrs.begin(), llrs.end(), sizes.begin(), [](float x) { return std::abs(x); });
    const float level = median(sizes);
    std::vector<float> ranked = sizes;
    float* const tenth = &ranked[ranked.size() / 10];
    std::nth_element(ranked.data(), tenth, ranked.data() + ranked.size());
    std::size_t weak = 0;
    std::size_t paired = 0;
    for (std::size_t at = 1; at + 1 < sizes.size(); ++at) {
        if (sizes[at] < *tenth) {
            ++weak;
            const float nearest = std::min(std::abs(sizes[at - 1] - sizes[at]),
                                           std::abs(sizes[at + 1] - sizes[at]));
            paired += nearest < alike * level ? 1 : 0;
        }
    }
    return paired > least_paired_share * weak && *tenth < weak_level * level;
}

void error_event::add_to(error_pattern& errors) const
{
    for (std::size_t bit = first; bit < first + length; ++bit) {
        const auto found = std::find(errors.begin(), errors.end(), bit);
        if (found == errors.end()) {
            errors.push_back(bit);
        } else {
            errors.erase(found);
        }
    }
}

channel_errors::channel_errors(const std::vector<float>& llrs) : d_events(events_in(llrs))
{
    for (const error_event& each : d_events) {
        d_uncertainty += uncertainty_of(each.weight);
    }
}

void channel_errors::start(double bound)
{
    d_bound = static_cast<float>(bound);
    const auto is_too_heavy = [&](const error_event& each) {
        return each.weight >= d_bound;
    };
    d_events.erase(std::remove_if(d_events.begin(), d_events.end(), is_too_heavy),
                   d_events.end());
    std::sort(d_events.begin(), d_events.end(), [](const auto& a, const auto& b) {
        return a.weight < b.weight;
    });
    d_events.resize(std::min(d_events.size(), pattern_tree::most_ranks));
    d_patterns.reset(0, d_events.size());
}

bool channel_errors::advance()
{
    if (!d_patterns.advance([&](std::size_t rank) { return d_events[rank].weight; },
                            d_bound)) {
        return false;
    }
    d_errors.clear();
    d_patterns.for_each_rank(d_patterns.visited() - 1, [&](std::size_t rank) {
        d_events[rank].add_to(d_errors);
        d_next_rank = rank + 1;
    });
    return true;
}

std::optional<passed_guess>
guess_errors(const std::vector<float>& llrs,
             double checks,
             double least,
             const std::function<bool(const error_pattern&)>& passes,
             const std::function<bool()>& may_go_on)
{
    channel_errors guess(llrs);
    const double most = checks - guess.uncertainty() / nats_per_bit;
    if (most < least) {
        return std::nullopt;
    }
    guess.start((most - least) * nats_per_bit);
    double untried = 1;
    do {
        untried -= guess.probability();
        if (passes(guess.errors())) {
            return passed_guess{ guess.errors().size(),
                                 most - guess.weight() / nats_per_bit,
                                 std::max(untried, 0.),
                                 guess.uncertainty() };
        }
    } while (may_go_on() && guess.advance());
    return std::nullopt;
}

} // namespace gr::gcd::radio
