// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/sync/stream_layout.h"

#include <cmath>

namespace gr::gcd::sync {

//! How well soft values fit what an idle sender leaves: one byte repeated, or a carrier.
struct idle_pattern {
    std::uint8_t byte = 0;   //!< bit i % 8 is that of value i
    float metric = INFINITY; //!< in nats: the soft weight of the signs that differ from
                             //!< it, if it fits at all
    float price = 0;         //!< in nats: for being less simple than a constant
    //! The power of one tone among the values, at any frequency, as a turning carrier
    //! gives.
    float tone_power = 0;
};

//! The pattern that best fits these \p llrs, whose magnitudes have this \p mean.
idle_pattern likeliest_idle(const float* llrs, position count, float mean);

} // namespace gr::gcd::sync
