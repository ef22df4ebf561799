// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "radio/dsp/samples.h"

namespace gr::gcd::radio {

/*!
 * \brief The power in each bin of a Fourier transform of one size, a power of two.
 *
 * FFTW's planner may not run beside GNU Radio's own use of it, and these sizes are small.
 */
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
    std::vector<std::size_t> d_reversed;
    samples d_weighted;
    //! Real and imaginary parts are stored apart, so that the loops vectorise. The
    //! twiddle factors of a stage of size 2h start at index h.
    std::vector<float> d_cosines;
    std::vector<float> d_sines;
    std::vector<float> d_real;
    std::vector<float> d_imaginary;
    std::vector<float> d_powers;
};

} // namespace gr::gcd::radio
