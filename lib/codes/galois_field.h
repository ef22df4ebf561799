// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace gr::gcd {

//! GF(2^m) for m from 2 to 12, by tables of the powers of a primitive element alpha.
class galois_field
{
public:
    using element = std::uint16_t;

    explicit galois_field(std::size_t m)
        : d_order((std::size_t{ 1 } << m) - 1),
          d_power(2 * d_order),
          d_logarithm(d_order + 1)
    {
        // By degree, as tabulated by Lin and Costello.
        constexpr std::array<unsigned, 13> primitive_polynomials{
            0, 0, 0x7, 0xB, 0x13, 0x25, 0x43, 0x89, 0x11D, 0x211, 0x409, 0x805, 0x1053
        };
        for (unsigned exponent = 0, value = 1; exponent < d_order; ++exponent) {
            d_power[exponent] = d_power[exponent + d_order] = value;
            d_logarithm[value] = exponent;
            value <<= 1;
            value ^= (value >> m) * primitive_polynomials.at(m);
        }
    }

    //! The number of elements but zero.
    std::size_t order() const { return d_order; }
    //! alpha to an \p exponent below twice the order.
    element power(std::size_t exponent) const { return d_power[exponent]; }
    std::size_t logarithm(element value) const { return d_logarithm[value]; }

    element times(element a, element b) const
    {
        return a == 0 || b == 0 ? 0 : power(logarithm(a) + logarithm(b));
    }
    element inverse(element value) const { return power(d_order - logarithm(value)); }
    //! The sum of two exponents, each at most the order, brought below it.
    std::size_t wrapped(std::size_t sum) const
    {
        return sum >= d_order ? sum - d_order : sum;
    }

private:
    std::size_t d_order;
    std::vector<element> d_power;
    std::vector<element> d_logarithm;
};

} // namespace gr::gcd
