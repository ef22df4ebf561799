// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "radio/deframers/fm_format.h"
#include "radio/deframers/frame_finder.h"
#include "radio/dsp/samples.h"

namespace gr::gcd::radio {

/*!
 * Receives all the channels, and finds by itself how far the radio is off. Each frame has
 * its channel, its baud rate, and its frequency from that channel's center. A strong
 * burst that is off tune is received once more at its own frequency, and if that gives
 * frames, a second receiver stays there.
 */
frame_finder<sample>::uptr make_fm_finder(const fm_format& format);

} // namespace gr::gcd::radio
