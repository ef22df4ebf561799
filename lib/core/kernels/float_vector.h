// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/kernels/kernel_set.h"
#include "core/kernels/lanes.h"

namespace gr::gcd::GCD_ISA {

using floats = lanes<float, vector_length>;
using words = lanes<std::uint32_t, vector_length>;

constexpr std::uint32_t sign_bit = 0x80000000U;

GCD_INLINE floats without_signs(const floats& soft)
{
    return bits_as<float>(bits_as<std::uint32_t>(soft) & ~sign_bit);
}

//! Adding 1.5 * 2^23 leaves the rounded value in the low bits of the mantissa.
constexpr float rounding_shift = 12582912.0F;

//! exp(-x) for x > -87, to about 2 parts in 10^7, and no less than 2^-126.
template <std::size_t Count>
GCD_INLINE lanes<float, Count> exp_of_minus(const lanes<float, Count>& x)
{
    using values = lanes<float, Count>;
    const values power = max(x * -1.44269504F, values::all(-126));
    const values shifted = power + rounding_shift;
    const values rest = power - (shifted - rounding_shift);
    // The minimax quintic of 2^rest, in pairs of terms that need not wait for each other.
    const values square = rest * rest;
    const values series = (rest * 0.693146978F + 1.0F) +
                          square * (rest * 5.55073375e-2F + 0.240222421F) +
                          square * square * (rest * 1.32647273e-3F + 9.67151305e-3F);
    return series * bits_as<float>((bits_as<std::uint32_t>(shifted) + 127) << 23);
}

//! The natural logarithm of a normal \p x > 0, to about 2 parts in 10^7.
template <std::size_t Count>
GCD_INLINE lanes<float, Count> logarithm(const lanes<float, Count>& x)
{
    // x = 2^exponent * m, with m within a factor of sqrt(2) of 1.
    constexpr std::uint32_t bits_of_root_half = 0x3f3504f3;
    const auto bits =
        bits_as<std::int32_t>(bits_as<std::uint32_t>(x) - bits_of_root_half);
    const auto exponent =
        bits_as<float>(bits_as<std::uint32_t>(bits >> 23) + 0x4b400000U) - rounding_shift;
    const auto m =
        bits_as<float>(bits_as<std::uint32_t>(bits & 0x7fffff) + bits_of_root_half);
    // log(m) = 2 atanh(z), by its series.
    const auto z = (m - 1.0F) / (m + 1.0F);
    const auto square = z * z;
    return exponent * 0.693147181F + z * ((square * (2.0F / 3) + 2.0F) +
                                          square * square * (square * (2.0F / 7) + 0.4F));
}

//! A product of factors from 1 to 2, of any length.
class long_product
{
public:
    //! So many factors in each lane stay within a float's range.
    static constexpr std::size_t most_factors = 127;

    GCD_INLINE void multiply(const floats& factors) { d_rest = d_rest * factors; }
    //! Moves the powers of two aside, which makes room for most_factors more.
    GCD_INLINE void normalise()
    {
        const words bits = bits_as<std::uint32_t>(d_rest);
        d_exponents = d_exponents + ((bits >> 23) - 127);
        d_rest = bits_as<float>((bits & 0x7fffffU) | 0x3f800000U);
    }

    //! Over all lanes, the product is rest() * 2^exponent().
    GCD_INLINE std::uint32_t exponent() const { return total(d_exponents); }
    GCD_INLINE float rest() const
    {
        return reduce(d_rest, [](const floats& a, const floats& b) { return a * b; })
            .first();
    }

private:
    floats d_rest = floats::all(1);
    words d_exponents = words::all(0);
};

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
