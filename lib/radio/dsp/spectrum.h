// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "radio/dsp/samples.h"

#include <boost/align/aligned_allocator.hpp>
#include <fftw3.h>

namespace gr::gcd::radio {

//! The power in each bin of a Fourier transform of one size.
class spectrum
{
public:
    explicit spectrum(std::size_t size);

    //! Transforms \p count samples, each times its weight, padded with zeros to the size.
    const std::vector<float>&
    of(const sample* in, const float* weights, std::size_t count);

    //! The frequency, from -1/2 to 1/2, of the latest spectrum's peak at \p bin.
    double frequency_at(std::size_t bin) const;

private:
    //! Aligned for any SIMD, so that one plan suits all of them and rounds alike on each.
    using buffer = std::vector<sample, boost::alignment::aligned_allocator<sample, 64>>;

    buffer d_weighted;
    buffer d_bins;
    fftwf_plan d_plan;
    std::vector<float> d_powers;
};

//! Welch's estimate: the mean of several spectra under Hann's window.
class mean_spectrum
{
public:
    explicit mean_spectrum(std::size_t size);

    std::size_t size() const { return d_window.size(); }
    //! Of \p count windows that start \p hop samples apart. Bin size() / 2 is at 0 Hz.
    std::vector<float> of(const sample* in, std::size_t count, std::size_t hop);

private:
    std::vector<float> d_window;
    spectrum d_spectrum;
};

} // namespace gr::gcd::radio
