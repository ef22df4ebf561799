// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "radio/deframers/frame_finder.h"
#include "radio/demodulation/symbol_source.h"

namespace gr::gcd::radio {

/*!
 * HDLC frames in AFSK audio. The detector hears the weakest, and fsk_demodulator's front
 * end those that do not fit its model. Each frame has its baud rate.
 */
frame_finder<float>::uptr make_tone_finder(const fsk_format& audio,
                                           const hdlc_format& framing,
                                           const repair_options& repair);

} // namespace gr::gcd::radio
