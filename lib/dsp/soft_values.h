// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>

namespace gr::gcd::radio {

//! NaN is an erasure, and nothing is so large that its square overflows.
inline float tamed(float value)
{
    constexpr float largest = 1e15F;
    return std::isnan(value) ? 0 : std::clamp(value, -largest, largest);
}

inline std::complex<float> tamed_sample(std::complex<float> value)
{
    return { tamed(value.real()), tamed(value.imag()) };
}

constexpr std::size_t doubt_steps_per_nat = 32;
constexpr std::size_t doubt_steps = 12 * doubt_steps_per_nat;
//! Not known to the compiler, which would make an unpredictable branch of it.
extern const double last_doubt_step;
extern const std::array<double, doubt_steps + 1> doubt_table;

//! ln(1 + e^-|llr|): what a hard decision on \p llr leaves in doubt, in nats.
inline double doubt_of(double llr)
{
    return doubt_table[static_cast<int>(
        std::min(last_doubt_step, std::abs(llr) * doubt_steps_per_nat))];
}

} // namespace gr::gcd::radio
