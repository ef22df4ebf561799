// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "radio/demodulation/clock_rates.h"
#include "radio/dsp/local_mean.h"

namespace gr::gcd::radio {

constexpr std::size_t samples_per_symbol = 4;

struct symbol_timing {
    series times; //!< of the symbols' middles, in samples
    std::vector<clock_rates::estimate> clocks;
};

/*!
 * Where the symbols lie in a two-level \p wave. Each is timed from both sides, so no
 * loop has to lock, and loud noise beside a burst counts for little. The next wave that
 * \p rates is used for will start \p stride samples later.
 */
symbol_timing time_symbols(const series& wave, clock_rates& rates, std::size_t stride);

//! Interpolates \p wave at \p time, which is clamped to where there are enough samples.
double value_at(const series& wave, double time);

} // namespace gr::gcd::radio
