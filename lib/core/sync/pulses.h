// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/sync/stream_layout.h"

namespace gr::gcd::sync {

struct magnitudes {
    float mean = 0;
    float pulse_limit = 0; //!< those above it were pulses; 0 if there were none
};

/*!
 * Gives the values that are far stronger than the others, as interference makes them, the
 * usual magnitude. They then count as their signs would.
 */
magnitudes limit_pulses(float* values, position count);

} // namespace gr::gcd::sync
