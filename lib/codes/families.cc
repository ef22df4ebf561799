// SPDX-License-Identifier: GPL-3.0-or-later
#include "codes/families.h"

#include "support/errors.h"

#include <boost/dynamic_bitset.hpp>

#include <random>
#include <string>
#include <vector>

namespace gr::gcd::families {
namespace {

//! Bit i is the coefficient of x^i; the top bit is set.
using polynomial = boost::dynamic_bitset<>;

//! The m of 2^m, or 0 if \p n is not a power of two.
std::size_t exponent_of(std::size_t n)
{
    return (n & (n - 1)) == 0 ? __builtin_ctzll(n) : 0;
}

gf2_matrix systematic_identity(std::size_t n, std::size_t k)
{
    gf2_matrix g(k, n);
    for (std::size_t row = 0; row < k; ++row) {
        g.flip(row, row);
    }
    return g;
}

gf2_matrix cyclic_generator(std::size_t n, const polynomial& divisor)
{
    const std::size_t degree = divisor.size() - 1;
    gf2_matrix g = systematic_identity(n, n - degree);
    polynomial remainder(divisor.size());
    remainder.set(degree);
    for (std::size_t row = g.rows(); row-- > 0; remainder <<= 1) {
        if (remainder[degree]) {
            remainder ^= divisor;
        }
        for (std::size_t power = 0; power < degree; ++power) {
            if (remainder[power]) {
                g.flip(row, n - 1 - power);
            }
        }
    }
    return g;
}

member extended(const member& odd)
{
    const gf2_matrix& g = odd.generator;
    gf2_matrix longer(g.rows(), g.columns() + 1);
    for (std::size_t row = 0; row < g.rows(); ++row) {
        xor_words(longer.row(row), g.row(row), g.row_words());
        if (dot(g.row(row), g.row(row), g.row_words())) {
            longer.flip(row, g.columns());
        }
    }
    return { longer,
             odd.distance_bound + odd.distance_bound % 2,
             odd.algebraic ? with_parity_bit(odd.algebraic, g.columns()) : nullptr };
}

//! The product of (x + alpha^root) over \p roots.
polynomial polynomial_with_roots(const galois_field& field,
                                 const std::vector<bool>& roots)
{
    std::vector<galois_field::element> product{ 1 };
    for (std::size_t root = 0; root < roots.size(); ++root) {
        if (roots[root]) {
            product.insert(product.begin(), 0);
            for (std::size_t i = 0; i + 1 < product.size(); ++i) {
                product[i] ^= field.times(product[i + 1], field.power(root));
            }
        }
    }
    polynomial result;
    for (const unsigned coefficient : product) {
        result.push_back(coefficient != 0);
    }
    return result;
}

member primitive_bch(std::size_t m, std::size_t k)
{
    const std::size_t n = (std::size_t{ 1 } << m) - 1;
    std::vector<bool> roots(n);
    std::size_t dimension = n;
    std::string dimensions;
    // Each step makes the first power that is no root one, with its conjugates.
    for (std::size_t next = 1; next < n;) {
        for (std::size_t root = next; !roots[root]; root = 2 * root % n) {
            roots[root] = true;
            --dimension;
        }
        while (next < n && roots[next]) {
            ++next;
        }
        if (dimension == k) {
            const galois_field field(m);
            return { cyclic_generator(n, polynomial_with_roots(field, roots)),
                     next,
                     bch_decoder(field, next) };
        }
        if (m <= 8 || (dimension + 4 * m > k && dimension < k + 4 * m)) {
            dimensions += (dimensions.empty() ? "" : ", ") + std::to_string(dimension);
        }
    }
    refuse("K is {} but BCH codes of this length have K = {}{}",
           k,
           dimensions,
           m <= 8 ? "" : " and others");
}

} // namespace

member hamming(std::size_t n, std::size_t k)
{
    const bool has_parity_bit = n % 2 == 0;
    const std::size_t m = exponent_of(has_parity_bit ? n : n + 1);
    if (m < 2 || k + m + 1 != std::size_t{ 1 } << m) {
        refuse("a Hamming code is not {},{} but 2^m-1,2^m-1-m such as 7,4 or 15,11, or "
               "one bit longer such as 8,4",
               n,
               k);
    }
    return has_parity_bit ? extended(primitive_bch(m, k)) : primitive_bch(m, k);
}

member golay(std::size_t n, std::size_t k)
{
    if ((n != 23 && n != 24) || k != 12) {
        refuse("a Golay code is not {},{} but 23,12 or 24,12", n, k);
    }
    const member perfect{ cyclic_generator(23, polynomial(12, 0xC75)), 7 };
    return n == 23 ? perfect : extended(perfect);
}

member bch(std::size_t n, std::size_t k)
{
    if (exponent_of(n + 1) < 2) {
        refuse("N is {} but a BCH code has N = 2^m-1, from 3 to 4095", n);
    }
    return primitive_bch(exponent_of(n + 1), k);
}

member extended_bch(std::size_t n, std::size_t k)
{
    if (exponent_of(n) < 2) {
        refuse("N is {} but an extended BCH code has N = 2^m, from 4 to 4096", n);
    }
    return extended(primitive_bch(exponent_of(n), k));
}

member reed_muller(std::size_t n, std::size_t k)
{
    const std::size_t m = exponent_of(n);
    if (m == 0) {
        refuse("N is {} but a Reed-Muller code has N = 2^m, from 2 to 4096", n);
    }
    std::vector<std::size_t> monomials;
    std::string dimensions;
    for (std::size_t order = 0; order <= m; ++order) {
        for (std::size_t variables = 0; variables < n; ++variables) {
            if (static_cast<std::size_t>(__builtin_popcountll(variables)) == order) {
                monomials.push_back(variables);
            }
        }
        if (monomials.size() == k) {
            gf2_matrix g(k, n);
            for (std::size_t entry = 0; entry < k * n; ++entry) {
                const std::size_t variables = monomials[entry >> m];
                if ((entry & variables) == variables) {
                    g.flip(entry >> m, entry & (n - 1));
                }
            }
            return { g, n >> order, reed_muller_decoder(n, order) };
        }
        dimensions += (order == 0 ? "" : ", ") + std::to_string(monomials.size());
    }
    refuse("K is {} but Reed-Muller codes of length {} have K = {}", k, n, dimensions);
}

member crc_code(std::size_t n, std::size_t k, const crc& check)
{
    if (check.length() != n - k) {
        refuse("the CRC has {} bits but N - K is {}; they must agree",
               check.length(),
               n - k);
    }
    gf2_matrix g = systematic_identity(n, k);
    std::size_t column = k;
    for (const std::vector<std::uint32_t>& sources : check.sources(k)) {
        for (const std::uint32_t row : sources) {
            g.flip(row, column);
        }
        ++column;
    }
    return { g, 1, nullptr, check.to_string() };
}

member random(std::size_t n, std::size_t k, std::uint64_t seed)
{
    std::mt19937_64 source(seed);
    gf2_matrix g = systematic_identity(n, k);
    for (std::size_t row = 0; row < k; ++row) {
        for (std::size_t column = k; column < n; ++column) {
            if (source() >> 63 != 0) {
                g.flip(row, column);
            }
        }
    }
    return { g };
}

} // namespace gr::gcd::families
