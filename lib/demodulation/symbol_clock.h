// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "dsp/local_mean.h"

namespace gr::gcd::radio {

constexpr std::size_t samples_per_symbol = 4;

/*!
 * Where the symbols' middles lie in a two-level \p wave, in samples. Each is judged from
 * both sides, so no loop has to lock, and loud noise beside a burst counts for little.
 */
series symbol_times(const series& wave);

//! Between samples; beyond the ends, the nearest that can be had.
double value_at(const series& wave, double time);

} // namespace gr::gcd::radio
