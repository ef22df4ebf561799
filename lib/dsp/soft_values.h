// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <algorithm>
#include <cmath>

namespace gr::gcd::radio {

//! NaN is an erasure, and nothing is so large that its square overflows.
inline float tamed(float value)
{
    constexpr float largest = 1e15F;
    return std::isnan(value) ? 0 : std::clamp(value, -largest, largest);
}

//! ln(1 + e^-|llr|): what a hard decision on \p llr leaves in doubt, in nats.
double doubt_of(double llr);

} // namespace gr::gcd::radio
