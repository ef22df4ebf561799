// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "radio/demodulation/fsk_symbol.h"
#include "radio/dsp/samples.h"
#include "radio/dsp/stream_processor.h"

namespace gr::gcd::radio {

template <typename Item>
using symbol_source = stream_processor<Item, fsk_symbols>;

//! Rates and frequencies are in Hz.
struct fsk_format {
    double sample_rate;
    double baud;
    double max_offset;
    double mark = 0; //!< with these two, the signal is AFSK on FM
    double space = 0;
};

//! Complex samples to soft bits, by the detector alone. It loses bursts that do not fit
//! its model, so it needs a discriminator beside it.
symbol_source<sample>::uptr make_iq_front_end(const fsk_format& format);
//! The detector with such a discriminator, as fsk_iq_demodulator describes it.
symbol_source<sample>::uptr make_checked_iq_front_end(const fsk_format& format);
//! The detector on a discriminator's audio, for AFSK alone.
symbol_source<float>::uptr make_tone_front_end(const fsk_format& format);

} // namespace gr::gcd::radio
