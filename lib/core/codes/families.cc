// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/codes/families.h"

#include "core/support/errors.h"
#include "core/support/numbers.h"

#include <random>
#include <string>
#include <vector>

namespace gr::gcd::families {
namespace {

//! The m of 2^m, or 0 if \p n is not a power of two.
std::size_t exponent_of(std::size_t n)
{
    return is_power_of_two(n) ? __builtin_ctzll(n) : 0;
}

gf2_matrix cyclic_generator(std::size_t n, const crc& divisor)
{
    return linear_code::with_polynomial(n - divisor.length(), divisor, "")->generator();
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
    const std::size_t distance = odd.promised.distance;
    const algebraic_decoder& algebraic = odd.promised.algebraic;
    return { longer,
             { distance + distance % 2,
               algebraic ? with_parity_bit(algebraic, g.columns()) : nullptr,
               nullptr,
               odd.promised.bch } };
}

member primitive_bch(std::size_t m, std::size_t checks)
{
    return bch(design_bch(galois_field::usual_polynomial(m), checks));
}

/*!
 * The field of a \p parent length 2^m - 1 + \p extra; for 0, the least that holds \p n.
 * A \p field that is named must be of such a size.
 */
std::uint32_t
field_for(std::size_t n, std::size_t parent, std::size_t extra, std::uint32_t field)
{
    const std::size_t highest = extra == 0 ? galois_field::highest_degree : 12;
    const std::size_t named = field == 0 ? 0 : galois_field(field).degree();
    for (std::size_t m = 2; m <= highest; ++m) {
        const std::size_t length = (std::size_t{ 1 } << m) - 1 + extra;
        if (length >= n && (parent == 0 || parent == length) &&
            (named == 0 || named == m)) {
            return named == 0 ? galois_field::usual_polynomial(m) : field;
        }
    }
    refuse("N is {} but must be at most the parent's length, {} from {} to {}{}",
           n,
           extra == 0 ? "2^m-1" : "2^m",
           3 + extra,
           (std::size_t{ 1 } << highest) - 1 + extra,
           named == 0 ? "" : fmt::format("; the field has m = {}", named));
}

} // namespace

member hamming(std::size_t n, std::size_t k, std::size_t parent)
{
    const std::size_t checks = n - k;
    const auto will_do = [=](std::size_t m, std::size_t extra) {
        const std::size_t length =
            m < 2 || m > 12 ? 0 : (std::size_t{ 1 } << m) - 1 + extra;
        return n <= length && (parent == 0 || parent == length);
    };
    if (will_do(checks - 1, 1)) {
        return extended(primitive_bch(checks - 1, checks - 1));
    }
    if (!will_do(checks, 0)) {
        refuse("a Hamming code is not {},{} but 2^m-1,2^m-1-m such as 7,4 or 15,11, or "
               "one bit longer such as 8,4, or one of those shortened such as 72,64",
               n,
               k);
    }
    return primitive_bch(checks, checks);
}

member golay(std::size_t n, std::size_t k, std::size_t parent)
{
    const std::size_t length = n - k + 12;
    if ((length != 23 && length != 24) || k > 12 || (parent != 0 && parent != length)) {
        refuse("a Golay code is not {},{} but 23,12 or 24,12, or one of those shortened "
               "such as 20,8",
               n,
               k);
    }
    const member perfect{ cyclic_generator(23, crc::parse("0xC75")), { 7 } };
    return length == 23 ? perfect : extended(perfect);
}

bch_design bch_of(std::size_t n, std::size_t k, std::size_t parent, std::uint32_t field)
{
    try {
        return design_bch(field_for(n, parent, 0, field), n - k);
    } catch (const std::invalid_argument& error) {
        refuse("{}{}",
               error.what(),
               is_power_of_two(n) ? "; for a parity bit, use ebch" : "");
    }
}

member bch(const bch_design& design, std::size_t length)
{
    const std::size_t n = length == 0 ? design.field->order() : length;
    return { cyclic_generator(n, crc(design.generator)),
             { design.distance, bch_decoder(design, n), nullptr, design } };
}

member extended_bch(std::size_t n, std::size_t k, std::size_t parent, std::uint32_t field)
{
    return extended(bch(design_bch(field_for(n, parent, 1, field), n - k, 1)));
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
            return { g, { n >> order, reed_muller_decoder(n, order) } };
        }
        dimensions += (order == 0 ? "" : ", ") + std::to_string(monomials.size());
    }
    refuse("K is {} but Reed-Muller codes of length {} have K = {}", k, n, dimensions);
}

member random(std::size_t n, std::size_t k, std::uint64_t seed)
{
    std::mt19937_64 source(seed);
    gf2_matrix g(k, n);
    for (std::size_t row = 0; row < k; ++row) {
        g.flip(row, row);
        for (std::size_t column = k; column < n; ++column) {
            if (source() >> 63 != 0) {
                g.flip(row, column);
            }
        }
    }
    return { g };
}

} // namespace gr::gcd::families
