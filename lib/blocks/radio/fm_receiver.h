// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "radio/deframers/fm_format.h"
#include "radio/demodulation/symbol_source.h"

#include <gnuradio/gcd/receivers.h>

namespace gr::gcd {

//! gr_gcd listen's block for make_fm_finder(). Its PDUs also have "channel" and
//! "frequency".
GCD_API frame_receiver::sptr make_fm_receiver(const radio::fm_format& format);
//! Its block for make_tone_finder().
GCD_API frame_receiver::sptr make_tone_receiver(const radio::fsk_format& audio,
                                                const hdlc_format& framing,
                                                const repair_options& repair);

} // namespace gr::gcd
