// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/gcd/api.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace gr::gcd {

//! Turns NaN into 0, an erasure, and limits the rest so that squares fit a float.
inline float sanitised(float value)
{
    constexpr float largest = 1e15F;
    return std::isnan(value) ? 0 : std::clamp(value, -largest, largest);
}

//! The chance that a hard decision of this soft weight is wrong.
inline double error_probability(double weight) { return 1 / (1 + std::exp(weight)); }

//! ln(1 + e^-weight): minus the logarithm of the chance that it is right.
inline double cost_of_agreeing(double weight) { return std::log1p(std::exp(-weight)); }

// The table ends at 12 nats, where ln(1 + e^-12) is 6e-6 and is taken as 0. Its steps
// leave an error of under 0.008 nats.
constexpr std::size_t uncertainty_steps_per_nat = 32;
constexpr std::size_t uncertainty_steps = 12 * uncertainty_steps_per_nat;
//! This is extern so that the compiler cannot turn the limit into an
//! unpredictable branch.
GCD_API extern const double last_uncertainty_step;
GCD_API extern const std::array<double, uncertainty_steps + 1> uncertainty_table;

//! cost_of_agreeing(|llr|) from the table, for loops over a stream.
inline double uncertainty_of(double llr)
{
    return uncertainty_table[static_cast<int>(
        std::min(last_uncertainty_step, std::abs(llr) * uncertainty_steps_per_nat))];
}

} // namespace gr::gcd
