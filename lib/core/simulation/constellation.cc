// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/simulation/constellation.h"

#include "core/kernels/selection.h"
#include "core/support/errors.h"

#include <cmath>

namespace gr::gcd {

constellation::constellation(std::size_t bits_per_symbol)
    : d_axes(bits_per_symbol > 1 ? 2 : 1),
      d_bits_per_axis(bits_per_symbol / d_axes),
      d_kernels(kernels_named("").level)
{
    if (d_bits_per_axis == 0 || d_bits_per_axis > most_bits_per_axis ||
        bits_per_symbol % d_axes != 0) {
        refuse("a symbol has {} bits but must have 1, 2, 4, 6 or 8", bits_per_symbol);
    }
    const std::size_t count = std::size_t{ 1 } << d_bits_per_axis;
    d_unit = std::sqrt(3 / static_cast<double>(count * count - 1));
    d_levels.resize(count);
    for (std::size_t rank = 0; rank < count; ++rank) {
        d_levels[label_of_rank(rank)] =
            d_unit * (static_cast<double>(2 * rank + 1) - static_cast<double>(count));
    }
}

std::vector<std::complex<float>> constellation::points() const
{
    const std::vector<double> imaginary = d_axes == 2 ? d_levels : std::vector{ 0.0 };
    std::vector<std::complex<float>> all;
    for (const double real : d_levels) {
        for (const double other : imaginary) {
            all.emplace_back(std::complex(real, other) / std::sqrt(d_axes));
        }
    }
    return all;
}

} // namespace gr::gcd
