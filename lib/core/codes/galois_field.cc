// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/codes/galois_field.h"

#include "core/support/errors.h"

#include <array>

namespace gr::gcd {

std::uint32_t galois_field::usual_polynomial(std::size_t degree)
{
    // As tabulated by Lin and Costello.
    constexpr std::array<std::uint32_t, highest_degree + 1> by_degree{
        0,     0,     0x7,   0xB,    0x13,   0x25,   0x43,   0x89,   0x11D,
        0x211, 0x409, 0x805, 0x1053, 0x201B, 0x4443, 0x8003, 0x1100B
    };
    return by_degree.at(degree);
}

galois_field::galois_field(std::uint32_t polynomial) : d_polynomial(polynomial)
{
    if (polynomial < 4 || polynomial >> highest_degree > 1) {
        refuse("field must be a polynomial of degree 2 to {} with its top term, such as "
               "0x201B",
               highest_degree);
    }
    d_order = (std::size_t{ 1 } << degree()) - 1;
    d_power.resize(2 * d_order);
    d_logarithm.resize(d_order + 1);
    for (std::uint32_t exponent = 0, value = 1; exponent < d_order; ++exponent) {
        d_power[exponent] = d_power[exponent + d_order] = value;
        d_logarithm[value] = exponent;
        value <<= 1;
        value ^= (value >> degree()) * polynomial;
        if ((value == 1) != (exponent + 1 == d_order)) {
            refuse("field is not a primitive polynomial: the powers of x do not run "
                   "through all {} elements",
                   d_order);
        }
    }
}

std::size_t galois_field::add_conjugates(std::vector<bool>& roots,
                                         std::size_t exponent) const
{
    std::size_t added = 0;
    for (; !roots[exponent]; exponent = wrapped(2 * exponent), ++added) {
        roots[exponent] = true;
    }
    return added;
}

std::vector<std::uint8_t>
galois_field::polynomial_with(const std::vector<bool>& roots) const
{
    std::vector<element> product{ 1 };
    for (std::size_t root = 0; root < roots.size(); ++root) {
        if (roots[root]) {
            product.push_back(0);
            for (std::size_t at = product.size() - 1; at > 0; --at) {
                product[at] ^= times(product[at - 1], power(root));
            }
        }
    }
    return { product.begin(), product.end() };
}

} // namespace gr::gcd
