// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "radio/dsp/samples.h"

#include <algorithm>
#include <cmath>

namespace gr::gcd::radio {

//! The power of a constant envelope, and that of all else.
struct envelope_powers {
    double signal;
    double noise;
    double variance; //!< of the samples' power
};

//! From the second and the fourth moment, taking the noise to be Gaussian.
inline envelope_powers envelope_of(const sample* values, std::size_t count)
{
    double second = 0;
    double fourth = 0;
    for (std::size_t at = 0; at < count; ++at) {
        const double power = power_of(values[at]);
        second += power;
        fourth += power * power;
    }
    second /= static_cast<double>(count);
    fourth /= static_cast<double>(count);
    const double signal = std::sqrt(std::max(2 * second * second - fourth, 0.0));
    return { signal, std::max(second - signal, 0.0), fourth - second * second };
}

} // namespace gr::gcd::radio
