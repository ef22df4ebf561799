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
//! In nats: the least log-likelihood ratio of two levels against Gaussian
//! noise. Tuned by trial.
constexpr double least_eye_log_ratio = 6;
//! In multiples of the median magnitude. Clipping keeps a click from passing for a very
//! reliable bit. Tuned by trial.
constexpr double largest_scaled_size = 4;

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
    const double share_of_spread = std::max(1 - sum * sum / (values * power), 1e-9);
    has_open_eye = -values / 2 * std::log(4 * share_of_spread) >= least_eye_log_ratio;
    const double typical_llr =
        std::min(values / (inner_spread + 1e-9), surest_frame_llr + std::log(values));
    for (std::size_t at = 0; at < count; ++at) {
        llrs[at] = static_cast<float>(typical_llr * std::clamp(soft[at] / level,
                                                               -largest_scaled_size,
                                                               largest_scaled_size));
    }
}

} // namespace gr::gcd::radio
