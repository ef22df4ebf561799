// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/demodulation/clock_rates.h"

#include "radio/dsp/local_mean.h"

#include <algorithm>
#include <cstdint>
#include <numeric>

namespace gr::gcd::radio {
namespace {

// In nats: what a path pays to change to the nominal rate, or to another. With 8, made
// AIS bursts on the nominal rate are heard as well as with no search, and bursts that
// each have their own rate within 0.1 dB of that.
constexpr float cost_of_nominal = 1;
constexpr float cost_of_other = 8;
//! In units of the noise's power. Noise reaches it with probability e^-12, 1 in 160000.
constexpr float clear_power = 12;

//! The tone is summed over so many symbols first. At 4% that loses 0.4 dB.
constexpr std::size_t symbols_per_part = 4;
constexpr std::size_t parts_per_estimate =
    clock_rates::symbols_per_estimate / symbols_per_part;
//! The triangle's equivalent length: (sum of weights)^2 / (sum of squared weights).
constexpr float effective_symbols = 1.5F * clock_rates::half_width;

//! Sums under a triangle, of values that are 0 beyond the ends.
samples under_triangle(samples values, std::size_t half_width)
{
    samples sums(values.size() + 1);
    for (int pass = 0; pass < 2; ++pass) {
        std::partial_sum(values.begin(), values.end(), sums.begin() + 1);
        for (std::size_t at = 0; at < values.size(); ++at) {
            values[at] = sums[std::min(at + half_width / 2, values.size())] -
                         sums[at - std::min(at, half_width / 2)];
        }
    }
    return values;
}

} // namespace

double clock_rates::error_at(std::size_t rate)
{
    return rate_step * (static_cast<double>(rate) - nominal);
}

float clock_rates::cost_of_change_to(std::size_t rate)
{
    return rate == nominal ? cost_of_nominal : cost_of_other;
}

std::vector<clock_rates::by_rate> clock_rates::powers_in(const samples& tone)
{
    const std::size_t estimates =
        (tone.size() + symbols_per_estimate - 1) / symbols_per_estimate;
    samples parts(estimates * parts_per_estimate);
    series noise(estimates);
    for (std::size_t at = 0; at < tone.size(); ++at) {
        parts[at / symbols_per_part] += tone[at];
        noise[at / symbols_per_estimate] += power_of(tone[at]) / symbols_per_estimate;
    }
    noise = local_mean(std::move(noise), half_width / symbols_per_estimate);

    std::vector<by_rate> powers(estimates);
    samples mixed(parts.size());
    samples steps(estimates);
    // The sum of the triangle's squared weights, over all its symbols.
    constexpr double side = static_cast<double>(half_width) / symbols_per_estimate;
    constexpr double gain = symbols_per_estimate * 2 * side * side * side / 3;
    for (std::size_t rate = 0; rate < powers.front().size(); ++rate) {
        mix(mixed.data(), parts.data(), parts.size(), error_at(rate) * symbols_per_part);
        for (std::size_t at = 0; at < estimates; ++at) {
            const sample* const first = &mixed[at * parts_per_estimate];
            steps[at] = std::accumulate(first, first + parts_per_estimate, sample());
        }
        const samples sums = under_triangle(steps, half_width / symbols_per_estimate);
        for (std::size_t at = 0; at < estimates; ++at) {
            powers[at][rate] =
                static_cast<float>(ratio_or_zero(power_of(sums[at]), gain * noise[at]));
        }
    }
    return powers;
}

std::vector<clock_rates::estimate> clock_rates::run(const samples& tone,
                                                    std::size_t stride)
{
    const std::vector<by_rate> powers = powers_in(tone);
    by_rate scores{};
    for (std::size_t rate = 0; rate < scores.size(); ++rate) {
        scores[rate] = d_scores.empty() ? -cost_of_change_to(rate) : d_scores[rate];
    }
    std::vector<std::array<std::uint8_t, by_rate().size()>> came_from(powers.size());
    const auto leader = [&]() -> std::size_t {
        return std::max_element(scores.begin(), scores.end()) - scores.begin();
    };
    for (std::size_t at = 0; at < powers.size(); ++at) {
        if (at == stride / symbols_per_estimate) {
            d_scores.assign(scores.begin(), scores.end());
        }
        const std::size_t best = leader();
        const float best_score = scores[best];
        for (std::size_t rate = 0; rate < scores.size(); ++rate) {
            const float staying = scores[rate] - best_score;
            const float changing = -cost_of_change_to(rate);
            came_from[at][rate] = staying >= changing ? rate : best;
            scores[rate] = std::max(staying, changing) +
                           powers[at][rate] * (symbols_per_estimate / effective_symbols);
        }
    }
    std::vector<estimate> path(powers.size());
    for (std::size_t at = path.size(), rate = leader(); at-- > 0;
         rate = came_from[at][rate]) {
        path[at] = { error_at(rate), powers[at][rate] >= clear_power };
    }
    return path;
}

} // namespace gr::gcd::radio
