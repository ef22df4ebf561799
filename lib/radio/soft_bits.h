// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

namespace gr::gcd::radio {

//! NaN is an erasure, and nothing is so large that its square overflows.
inline float tamed(float value)
{
    constexpr float largest = 1e15F;
    return std::isnan(value) ? 0 : std::clamp(value, -largest, largest);
}

//! ln(1 + e^-|llr|): what a hard decision on \p llr leaves in doubt, in nats.
double doubt_of(double llr);

//! Soft bits of any scale as LLRs, judged by their own spread.
struct scaled_bits {
    scaled_bits(const float* soft, std::size_t count);

    std::vector<float> llrs;
    //! They gather around two levels, as noise does not. Only then is a repair tried.
    bool has_open_eye = false;
};

} // namespace gr::gcd::radio
