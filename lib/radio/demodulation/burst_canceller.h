// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "radio/demodulation/fsk_symbol.h"
#include "radio/dsp/samples.h"

namespace gr::gcd::radio {

/*!
 * Takes the \p burst that a detector has found out of the \p values, which leaves any
 * signal beneath it. The symbols' times count from the first of the values.
 */
void cancel_burst(samples& values, double sample_rate, const fsk_symbols& burst);

} // namespace gr::gcd::radio
