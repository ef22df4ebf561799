// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "dsp/audio_filter.h"
#include "dsp/samples.h"

namespace gr::gcd::radio {

//! Tunes to one channel of a band, filters it, and gives its instantaneous frequency.
class fm_discriminator
{
public:
    //! All in Hz.
    fm_discriminator(double sample_rate, double bandwidth, double tuning);

    double audio_rate() const { return d_audio_rate; }
    double tuning() const { return d_tuning; }
    void retune(double tuning) { d_tuning = tuning; }

    //! Appends to \p audio, in Hz from the tuning.
    void feed(const sample* in, std::size_t count, std::vector<float>& audio);
    //! The samples have ended.
    void finish(std::vector<float>& audio);

private:
    const double d_sample_rate;
    const double d_audio_rate;
    const double d_reach; //!< of the filter, in samples to each side
    double d_tuning;
    double d_cycles = 0; //!< the mixer's phase
    audio_filter d_in_phase;
    audio_filter d_quadrature;
    sample d_previous = 0;
};

} // namespace gr::gcd::radio
