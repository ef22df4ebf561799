// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "radio/dsp/audio_filter.h"
#include "radio/dsp/samples.h"

namespace gr::gcd::radio {

//! Takes one channel out of a band, at any lower or higher rate, and with no delay.
class tuner
{
public:
    //! All in Hz. The filter's edges each take a fifth of the \p bandwidth.
    tuner(double sample_rate, double output_rate, double bandwidth, double tuning);

    double tuning() const { return d_tuning; }
    void retune(double tuning) { d_tuning = tuning; }

    samples feed(const sample* in, std::size_t count);
    //! The samples have ended.
    samples finish();

private:
    double d_sample_rate;
    double d_half_length; //!< of the filter, in samples
    double d_tuning;
    double d_cycles = 0; //!< the mixer's phase
    audio_filter d_in_phase;
    audio_filter d_quadrature;
};

} // namespace gr::gcd::radio
