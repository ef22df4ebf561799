// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "radio/demodulation/fsk_detector.h"
#include "radio/demodulation/symbol_source.h"
#include "radio/dsp/tuner.h"

#include <deque>

namespace gr::gcd::radio {

//! Audio tones are FSK around their mean, and go to the one detector as that.
class tone_detector
{
public:
    //! \p carrier, unless null, holds the FM signal that the audio comes from.
    tone_detector(const fsk_format& audio, const sample_store* carrier);

    void feed(const float* in, std::size_t count, fsk_symbols& out);
    void finish(fsk_symbols& out);

private:
    //! Normalises the level first, since a discriminator's noise is louder
    //! than its signal.
    void detect(const samples& baseband, fsk_symbols& out);
    //! Gives the symbols from \p first on the sign of mark and space, and times
    //! in input samples.
    void convert_symbols(fsk_symbols& out, std::size_t first) const;

    const fsk_format d_format;
    tuner d_tuner;
    fsk_detector d_detector;
    std::deque<sample> d_waiting;
};

} // namespace gr::gcd::radio
