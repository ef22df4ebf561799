// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/support/stream_window.h"
#include "radio/deframers/frame_finder.h"
#include "radio/demodulation/fsk_symbol.h"

namespace gr::gcd::radio {

//! An HDLC deframer whose frames get time, baud rate and frequency from the symbols.
class symbol_deframer
{
public:
    symbol_deframer(const hdlc_format& format, const repair_options& options);

    found_frames feed(const fsk_symbols& symbols);
    //! The burst that holds a \p frame of the latest call, up to a preamble to each side.
    fsk_symbols burst_of(const found_frame& frame) const;

private:
    void describe(found_frame& frame) const;

    frame_finder<float>::uptr d_deframer;
    stream_position d_most_symbols;
    stream_window<fsk_symbol> d_symbols;
};

} // namespace gr::gcd::radio
