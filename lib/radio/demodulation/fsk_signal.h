// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "radio/dsp/samples.h"
#include "radio/kernels/fsk_kernels.h"

#include <array>

// Times are in nominal symbols of the stream, and frequencies in cycles a symbol.
namespace gr::gcd::radio {

template <typename Value>
using by_context = std::array<std::array<Value, most_fsk_samples>, fsk_contexts>;

//! What the detector takes a burst to be.
struct fsk_signal {
    double start = 0;     //!< of symbol 0
    double period = 1;    //!< of the sender's clock
    double frequency = 0; //!< midway between the tones, at the start
    double drift = 0;     //!< of that, in each symbol
    double index = 0.5;   //!< the distance between the tones
    //! In symbols: the standard deviation of the Gaussian filter, which is 0.13 / BT.
    double smoothing = 0.3;
    double amplitude = 1;
    //! sample_store::read() multiplies by 1 + tilt * sin(2 pi f / 4), to even out tones.
    double tilt = 0;

    //! Above this index, the signal's band needs 8 samples per symbol, which take twice
    //! as long to correlate as 4. Tuned by trial.
    static constexpr double widest_index_at_4_samples = 1.6;
    std::size_t samples_per_symbol() const
    {
        return index > widest_index_at_4_samples ? most_fsk_samples : 4;
    }
    double time_of(double symbol) const { return start + symbol * period; }
    //! The same signal, counted from the last symbol that starts before \p time.
    fsk_signal counted_from(double time) const;

    //! The phase in radians at each of \p count samples of a symbol, relative to the
    //! phase that earlier symbols leave. The samples are taken \p lateness symbols late.
    by_context<float> phases(std::size_t count, double lateness = 0) const;
};

} // namespace gr::gcd::radio
