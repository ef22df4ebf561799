// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/deframers/scaled_bits.h"

#include "radio/dsp/median.h"

#include <algorithm>
#include <cmath>

namespace gr::gcd::radio {
namespace {

//! In nats: the limit on the LLR that a whole frame is right. Errors also come from
//! clicks and fades, which a small spread does not predict. Tuned by trial.
constexpr double surest_frame_llr = 5.5;
//! In nats: the least log_ratio_of_two_levels() of an open eye. Less spends repairs on
//! noise, and more leaves weak frames unrepaired. Tuned by trial.
constexpr double least_eye_log_ratio = 6;
//! In multiples of the median magnitude. Clipping keeps a click from passing for a very
//! reliable bit. Tuned by trial.
constexpr double largest_scaled_size = 4;

/*!
 * In nats: how much likelier \p count values are as two levels in Gaussian noise than as
 * Gaussian noise alone, from the \p sum of their magnitudes and of their squares. Each
 * gains ln(power / variance about the level) / 2, less ln 2 for the choice of its level.
 */
double log_ratio_of_two_levels(double count, double sum, double power)
{
    const double variance_over_power = std::max(1 - sum * sum / (count * power), 1e-9);
    return -count / 2 * std::log(4 * variance_over_power);
}

} // namespace

scaled_bits::scaled_bits(const float* soft, std::size_t count) : llrs(count)
{
    std::transform(soft, soft + count, llrs.begin(), [](float x) { return std::abs(x); });
    const double level = median(llrs);
    if (level == 0) {
        std::fill(llrs.begin(), llrs.end(), 0);
        return;
    }
    double inner_spread = 0; // only the side towards 0 makes errors
    double sum = 0;
    double power = 0;
    for (std::size_t at = 0; at < count; ++at) {
        const double size = std::min(std::abs(soft[at]) / level, largest_scaled_size);
        inner_spread += size < 1 ? (1 - size) * (1 - size) : 0;
        sum += size;
        power += size * size;
    }
    const auto values = static_cast<double>(count);
    has_open_eye = log_ratio_of_two_levels(values, sum, power) >= least_eye_log_ratio;
    // At a level of 1 the LLR is 2 / variance, and one side has half of the spread.
    const double typical_llr =
        std::min(values / (inner_spread + 1e-9), surest_frame_llr + std::log(values));
    for (std::size_t at = 0; at < count; ++at) {
        llrs[at] = static_cast<float>(typical_llr * std::clamp(soft[at] / level,
                                                               -largest_scaled_size,
                                                               largest_scaled_size));
    }
}

} // namespace gr::gcd::radio
