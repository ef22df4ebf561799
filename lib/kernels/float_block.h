// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernels/kernel_set.h"
#include "kernels/lanes.h"

namespace gr::gcd::GCD_ISA {

using floats = lanes<float, block>;
using words = lanes<std::uint32_t, block>;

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
