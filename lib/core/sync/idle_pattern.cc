// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/sync/idle_pattern.h"

#include "core/sync/lane_sums.h"

#include <cmath>

namespace gr::gcd::sync {
namespace {

//! A pattern must repeat this often in a frame, or much of a short code would be idle.
constexpr position least_repeats = 3;
//! In nats: the price of each bit of a pattern after the first. Without it, noise would
//! choose the pattern.
constexpr float price_of_bit = 1;
//! As a share of all the soft weight: the most that may be against a pattern.
constexpr float loosest_idle = 0.2F;
//! Fewer random values than this often look like a tone.
constexpr position least_values_of_tone = 23;

float autocorrelation(const float* values, position count, position lag)
{
    return mean_over(count - lag,
                     [=](position at) { return values[at] * values[at + lag]; });
}

//! Pisarenko's estimate: r(2) = P cos(w) and r(4) = P cos(2 w), whatever the white noise.
//! The lags are even, so that I meets I and Q meets Q.
float tone_power_of(const float* values, position count)
{
    const float near = autocorrelation(values, count, 2);
    const float far = autocorrelation(values, count, 4);
    return (std::sqrt(far * far + 8 * near * near) - far) / 2;
}

} // namespace

idle_pattern likeliest_idle(const float* llrs, position count, float mean)
{
    std::array<float, sum_lanes> sums =
        lane_sums(count, [=](position at) { return llrs[at]; });
    for (position at = count - count % sum_lanes; at < count; ++at) {
        sums[at % sum_lanes] += llrs[at];
    }
    const float weight = mean * static_cast<float>(count);
    idle_pattern best;
    for (position period = sum_lanes; period > 0; period /= 2) {
        float correlation = 0;
        for (position lane = 0; lane < period; ++lane) {
            correlation += std::abs(sums[lane]);
        }
        const float metric = (weight - correlation) / 2;
        if (metric >= loosest_idle * weight) { // and no shorter period fits better
            break;
        }
        const float price = static_cast<float>(period - 1) * price_of_bit;
        if (period * least_repeats <= count &&
            metric + price <= best.metric + best.price) {
            best = { 0, metric, price };
            for (position bit = 0; bit < sum_lanes; ++bit) {
                best.byte |= static_cast<unsigned>(sums[bit & (period - 1)] > 0) << bit;
            }
        }
        for (position lane = 0; lane < period / 2; ++lane) {
            sums[lane] += sums[lane + period / 2];
        }
    }
    best.tone_power = count < least_values_of_tone ? 0 : tone_power_of(llrs, count);
    return best;
}

} // namespace gr::gcd::sync
