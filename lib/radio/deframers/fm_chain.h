// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/support/stream_window.h"
#include "radio/deframers/fm_format.h"
#include "radio/deframers/symbol_deframer.h"
#include "radio/demodulation/symbol_source.h"
#include "radio/dsp/tuner.h"

namespace gr::gcd::radio {

/*!
 * \brief Discriminator, FSK front end and deframer at one tuning.
 *
 * Its frames start at a sample of the band, and have their baud rate and their frequency
 * from the band's center.
 */
class fm_chain
{
public:
    //! Of those that listen has for audio. The detector is for AFSK alone.
    enum class front_end { equaliser, tone_detector };

    //! The first sample that it is fed will be the band's \p first.
    fm_chain(const fm_format& format,
             double tuning,
             stream_position first,
             front_end kind = front_end::equaliser);

    double tuning() const { return d_tuner.tuning(); }
    //! Retunes without a restart. The step must be small enough for a
    //! frame to survive it.
    void retune(double tuning) { d_tuner.retune(tuning); }

    void feed(const sample* in, std::size_t count, found_frames& out);
    void finish(found_frames& out);

private:
    void demodulate(const samples& channel, bool has_ended, found_frames& out);
    double frequency_around(double time) const;

    const double d_audio_rate;
    tuner d_tuner;
    sample d_previous = 0;
    symbol_source<float>::uptr d_front_end;
    symbol_deframer d_deframer;
    const double d_first;
    const double d_samples_per_value; //!< of the audio
    const double d_values_per_symbol;

    stream_window<float> d_frequencies; //!< the audio whose symbols are still to come
};

} // namespace gr::gcd::radio
