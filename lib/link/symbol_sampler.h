// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "link/burst_format.h"

#include <volk/volk_alloc.hh>

namespace gr::gcd::radio {

//! Takes timing, clock error and frequency off a burst that has been found.
class symbol_sampler
{
public:
    explicit symbol_sampler(const burst_format& format);

    //! The samples that must exist before a burst's start, and after it.
    std::size_t lead() const { return burst_format::pulse_reach + d_reach + 5; }
    std::size_t trail() const { return burst_format::step * d_format.length() + lead(); }

    //! Writes the matched filter's \p symbols, and returns the finer frequency.
    double run(const sample* start, double frequency, samples& symbols);

private:
    //! The matched filter's output, \p time samples after the start.
    sample at(double time) const;
    //! How many samples late \p count known symbols from \p first on are.
    double lateness(std::size_t first, std::size_t count, std::size_t reach) const;
    //! In cycles per symbol.
    double remaining_frequency(const samples& symbols) const;

    const burst_format& d_format;
    std::size_t d_reach; //!< how far the clock error may move the postamble
    //! By the fraction of a sample. VOLK 2.5 needs them aligned, even in its unaligned
    //! kernel.
    std::vector<volk::vector<float>> d_filters;
    samples d_mixed;
};

} // namespace gr::gcd::radio
