// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "radio/demodulation/tone_detector.h"

#include <boost/circular_buffer.hpp>

namespace gr::gcd::radio {

//! AFSK on FM: a discriminator finds each burst, and tone_trellis decides it.
class afsk_detector : public symbol_source<sample>
{
public:
    explicit afsk_detector(const fsk_format& format);
    afsk_detector(const afsk_detector&) = delete;
    afsk_detector& operator=(const afsk_detector&) = delete;

    void feed(const sample* in, std::size_t count, fsk_symbols& out) override;
    void finish(fsk_symbols& out) override;

private:
    //! Tunes to the carrier, and takes the next piece of the band.
    void step(fsk_symbols& out);
    //! Gives the symbols from \p first on their carrier frequency, and times
    //! in input samples.
    void convert_symbols(fsk_symbols& out, std::size_t first);

    const fsk_format d_format;
    const double d_channel_rate;
    const std::size_t d_piece; //!< in samples
    sample_store d_band;       //!< its unit of time is a period of the signal's bandwidth
    band_watch d_watch;
    std::uint64_t d_pieces_done = 0;
    tuner d_tuner;
    boost::circular_buffer<float> d_tunings; //!< of the latest pieces
    sample_store d_channel;
    tuner d_narrower;
    sample d_previous = 0;
    tone_detector d_tones;
};

} // namespace gr::gcd::radio
