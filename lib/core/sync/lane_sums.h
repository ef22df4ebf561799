// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/sync/stream_layout.h"

#include <array>

namespace gr::gcd::sync {

constexpr position sum_lanes = 8;

//! Sums every eighth term apart, so that it vectorises and rounds alike on every CPU. It
//! leaves out the terms after the last whole eight.
template <typename Term>
inline std::array<float, sum_lanes> lane_sums(position count, Term term)
{
    std::array<float, sum_lanes> sums{};
    for (position at = 0; at + sum_lanes <= count; at += sum_lanes) {
        for (position lane = 0; lane < sum_lanes; ++lane) {
            sums[lane] += term(at + lane);
        }
    }
    return sums;
}

template <typename Term>
inline float mean_over(position count, Term term)
{
    const std::array<float, sum_lanes> sums = lane_sums(count, term);
    float rest = 0;
    for (position at = count - count % sum_lanes; at < count; ++at) {
        rest += term(at);
    }
    const float sum = ((sums[0] + sums[4]) + (sums[2] + sums[6])) +
                      ((sums[1] + sums[5]) + (sums[3] + sums[7]));
    return (sum + rest) / static_cast<float>(count);
}

template <typename Term>
float mean_of(const float* values, position count, Term term)
{
    return mean_over(count, [=](position at) { return term(values[at]); });
}

} // namespace gr::gcd::sync
