// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/support/stream_window.h"
#include "radio/deframers/fm_format.h"
#include "radio/deframers/frame_finder.h"
#include "radio/demodulation/fsk_symbol.h"
#include "radio/dsp/samples.h"

namespace gr::gcd::radio {

/*!
 * \brief Receives an AFSK burst again as audio, if the detector saw it but got no frame.
 *
 * The detector's narrow filter and its model of the carrier gain 3 dB on a plain station.
 * They lose one with a wide deviation, or with hum or a CTCSS tone beneath its own tones.
 */
class tone_retry
{
public:
    //! For samples at that \p sample_rate, which its frames' starts then count.
    tone_retry(fm_format format, double sample_rate);

    //! Takes the next samples, and the \p symbols and \p frames that the detector has
    //! given.
    found_frames feed(const samples& values,
                      const fsk_symbols& symbols,
                      const found_frames& frames,
                      bool has_ended);

private:
    struct burst {
        double first = 0; //!< in samples
        double last = 0;
        double frequencies = 0; //!< their sum
        std::size_t symbols = 0;
    };

    void end_burst(found_frames& out);

    fm_format d_format;
    double d_samples_per_symbol;
    stream_window<sample> d_samples;
    burst d_burst;
    double d_latest_frame = -1; //!< its start
};

} // namespace gr::gcd::radio
