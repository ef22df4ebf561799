// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/support/stream_window.h"
#include "radio/deframers/fm_format.h"
#include "radio/deframers/symbol_deframer.h"
#include "radio/deframers/tone_retry.h"
#include "radio/demodulation/symbol_source.h"
#include "radio/dsp/tuner.h"

namespace gr::gcd::radio {

/*!
 * \brief The detector and a deframer for one channel, wherever in its range a burst lies.
 *
 * Once a frame is decoded, its burst is subtracted, and what lay beneath is tried too.
 * Frames are described as fm_chain's are.
 */
class detector_chain
{
public:
    detector_chain(const fm_format& format, const fm_format::channel& channel);

    void feed(const sample* in, std::size_t count, found_frames& out);
    void finish(found_frames& out);

private:
    void receive(const samples& channel, bool has_ended, found_frames& out);
    //! The frames beneath a \p burst, with their starts in the channel's samples.
    found_frames beneath(fsk_symbols burst);

    fsk_format d_channel;
    double d_samples_per_value;
    stream_position d_history_length;
    tuner d_tuner;
    symbol_source<sample>::uptr d_front_end;
    symbol_deframer d_deframer;
    symbol_deframer d_deframer_beneath;
    stream_window<sample> d_history;
    std::optional<tone_retry> d_retry; //!< for AFSK
};

} // namespace gr::gcd::radio
