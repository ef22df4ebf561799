// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "radio/dsp/samples.h"

#include <boost/circular_buffer.hpp>

#include <complex>

namespace gr::gcd::radio {

/*!
 * \brief Takes a radio's DC spike out from under FM signals.
 *
 * A notch would take their carrier too. So the spike is learnt where the band is
 * quietest, and is left in wherever subtracting it would plainly spoil a constant
 * envelope.
 */
class spike_canceller
{
public:
    //! In cycles per sample. It is 0 unless the band has been shifted.
    explicit spike_canceller(double frequency) : d_frequency(frequency) {}

    //! Cleans the next segment in place. Each has the same length, of about 10 ms.
    void clean(sample* values, std::size_t count);

private:
    //! Longer outlasts more bursts, and shorter follows a change of gain sooner.
    static constexpr std::size_t segments_remembered = 200;

    struct segment {
        std::complex<double> mean;
        double weight;
    };

    void learn(const sample* values, std::size_t count);

    const double d_frequency;
    double d_cycles = 0; //!< the phase at the next segment's start
    boost::circular_buffer<segment> d_segments{ segments_remembered };
    samples d_tone; //!< one segment of the spike, from phase 0
    samples d_cleaned;
    sample d_amplitude; //!< at the latest segment's start
};

} // namespace gr::gcd::radio
