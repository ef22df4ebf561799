// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernels/kernel_set.h"
#include "kernels/lanes.h"

namespace gr::gcd::GCD_ISA {

using floats = lanes<float, block>;
using words = lanes<std::uint32_t, block>;

//! Adding 1.5 * 2^23 leaves the rounded value in the low bits of the mantissa.
constexpr float rounding_shift = 12582912.0F;

//! exp(-x) for x >= 0, to about 2 parts in 10^7, and no less than 2^-126.
template <std::size_t Count>
GCD_INLINE lanes<float, Count> exp_of_minus(const lanes<float, Count>& x)
{
    using values = lanes<float, Count>;
    const values power = max(x * -1.44269504F, values::all(-126));
    const values shifted = power + rounding_shift;
    const values rest = power - (shifted - rounding_shift);
    // Taylor's series of 2^rest, from the sixth power down.
    values series = values::all(1.5403530e-4F);
    constexpr float terms[] = { 1.3333558e-3F, 9.6181291e-3F, 5.5504109e-2F,
                                0.24022651F,   0.69314718F,   1.0F };
#pragma GCC unroll 6
    for (const float term : terms) {
        series = series * rest + term;
    }
    return series * bits_as<float>((bits_as<std::uint32_t>(shifted) + 127) << 23);
}

//! Bit i says whether a[i] < b[i].
GCD_INLINE unsigned lanes_below(const floats& a, const floats& b)
{
    unsigned bits = 0;
    for (std::size_t p = 0; p < floats::parts; ++p) {
        bits |= less_bits(a.part[p], b.part[p]) << (p * floats::width);
    }
    return bits;
}

} // namespace gr::gcd::GCD_ISA
