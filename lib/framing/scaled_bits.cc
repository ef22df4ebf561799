// SPDX-License-Identifier: GPL-3.0-or-later
#include "framing/scaled_bits.h"

#include "dsp/median.h"

#include <algorithm>
#include <cmath>

namespace gr::gcd::radio {
namespace {

//! Errors come from clicks and fades too, which a small spread does not foretell. So the
//! LLR that a whole frame is right is taken to be at most this.
constexpr double surest_frame_llr = 5.5;
//! In nats, of two levels against Gaussian noise.
constexpr double least_eye_evidence = 6;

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
        const double size = std::min(std::abs(soft[at]) / level, 4.0);
        inner_spread += size < 1 ? (1 - size) * (1 - size) : 0;
        sum += size;
        power += size * size;
    }
    const auto values = static_cast<double>(count);
    const double share_of_spread = std::max(1 - sum * sum / (values * power), 1e-9);
    has_open_eye = -values / 2 * std::log(4 * share_of_spread) >= least_eye_evidence;
    const double typical_llr =
        std::min(values / (inner_spread + 1e-9), surest_frame_llr + std::log(values));
    for (std::size_t at = 0; at < count; ++at) {
        llrs[at] =
            static_cast<float>(typical_llr * std::clamp(soft[at] / level, -4., 4.));
    }
}

} // namespace gr::gcd::radio
