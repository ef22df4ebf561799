// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/kernels/kernel_set.h"

#include <gnuradio/gcd/api.h>

#include <complex>
#include <cstddef>
#include <vector>

namespace gr::gcd {

/*!
 * \brief BPSK or square QAM, as the simulator sends it and the demapper reads it.
 *
 * Each axis has Gray-labelled levels of unit power. A symbol's first bits are the label
 * of its real part, the highest bit first.
 */
class GCD_API constellation
{
public:
    //! Refuses any number but 1, 2, 4, 6 and 8.
    explicit constellation(std::size_t bits_per_symbol);

    std::size_t axes() const { return d_axes; }
    std::size_t bits_per_axis() const { return d_bits_per_axis; }
    //! By label.
    const std::vector<double>& levels() const { return d_levels; }
    //! The levels are its odd multiples.
    double unit() const { return d_unit; }
    double outermost() const { return -d_levels[0]; }
    //! By their bits, at a mean power of 1.
    std::vector<std::complex<float>> points() const;

    //! As level_kernels has them.
    void
    demap(float* llrs, const float* values, const float* units, std::size_t count) const
    {
        d_kernels->demap(llrs, values, units, count, d_bits_per_axis);
    }
    level_fit fit(const float* values,
                  std::size_t count,
                  float scale,
                  float unit,
                  float limit) const
    {
        return d_kernels->fit(values, count, scale, unit, limit, d_bits_per_axis);
    }

private:
    std::size_t d_axes;
    std::size_t d_bits_per_axis;
    double d_unit = 0;
    std::vector<double> d_levels;
    const level_kernels* d_kernels;
};

} // namespace gr::gcd
