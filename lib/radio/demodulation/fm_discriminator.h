// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "radio/dsp/tuner.h"

namespace gr::gcd::radio {

//! Tunes to one channel of a band, filters it, and gives its instantaneous frequency.
class fm_discriminator
{
public:
    //! All in Hz.
    fm_discriminator(double sample_rate, double bandwidth, double tuning);

    double audio_rate() const { return d_audio_rate; }
    double tuning() const { return d_tuner.tuning(); }
    void retune(double tuning) { d_tuner.retune(tuning); }

    //! Returns audio, in Hz from the tuning.
    std::vector<float> feed(const sample* in, std::size_t count)
    {
        return discriminate(d_tuner.feed(in, count));
    }
    //! The samples have ended.
    std::vector<float> finish() { return discriminate(d_tuner.finish()); }

private:
    std::vector<float> discriminate(const samples& channel);

    const double d_audio_rate;
    tuner d_tuner;
    sample d_previous = 0;
};

} // namespace gr::gcd::radio
