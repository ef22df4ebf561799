// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "radio/dsp/pulse_damper.h"
#include "radio/link/burst_format.h"

#include <volk/volk_alloc.hh>

namespace gr::gcd::radio {

//! Takes pulses, timing, clock error and frequency off a burst that has been found.
class symbol_sampler
{
public:
    explicit symbol_sampler(const burst_format& format);

    //! The samples that must exist before a burst's start, and after it. The 5 are spare,
    //! since the matched filter is padded.
    std::size_t samples_before() const
    {
        return burst_format::pulse_half_width + d_largest_shift + 5;
    }
    std::size_t samples_after() const
    {
        return burst_format::step * d_format.length() + samples_before();
    }

    //! Writes the matched filter's \p symbols, and returns the finer frequency.
    double run(const sample* start, double frequency, samples& symbols);

private:
    //! The matched filter's output, \p time samples after the start.
    sample at(double time) const;
    //! How many samples late the \p count known symbols from \p first on are. It searches
    //! \p half_width samples to each side.
    double lateness(std::size_t first, std::size_t count, std::size_t half_width) const;
    //! In cycles per symbol.
    double remaining_frequency(const samples& symbols) const;

    const burst_format& d_format;
    std::size_t d_largest_shift; //!< in samples, at the postamble
    //! One matched filter for each fraction of a sample. VOLK 2.5 needs the taps aligned,
    //! even in its unaligned kernel.
    std::vector<volk::vector<float>> d_filters;
    pulse_damper d_damper;
    samples d_mixed;
};

} // namespace gr::gcd::radio
