// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/guessing/systematic_basis.h"

#include "core/support/numbers.h"

#include <gnuradio/gcd/limits.h>

#include <algorithm>
#include <array>

namespace gr::gcd {

systematic_basis::systematic_basis(const reduced_matrix& parity_check)
    : words(std::max<std::size_t>(1, (parity_check.pivots.size() + 31) / 32)),
      stride(round_up(parity_check.rows.columns(), vector_length)),
      columns(words * stride),
      check_positions(parity_check.pivots),
      is_check(parity_check.rows.columns()),
      syndrome(words)
{
    const gf2_matrix& h = parity_check.rows;
    for (std::size_t row = 0; row < h.rows(); ++row) {
        is_check[check_positions[row]] = 1;
        for_each_one(h.row(row), h.row_words(), [&](std::size_t position) {
            columns[row / 32 * stride + position] |= 1U << (row % 32);
        });
    }
}

void systematic_basis::move_checks_to(const std::uint32_t* order,
                                      const guess_kernels& kernels)
{
    std::array<std::uint32_t, limits::linear_length / 32> taken;
    std::fill_n(taken.begin(), words, 0);
    std::fill(is_check.begin(), is_check.end(), 0);

    for (std::size_t missing = check_positions.size(); missing > 0; ++order) {
        const std::uint32_t* const column = &columns[*order];
        std::size_t word = 0;
        while (word < words && (column[word * stride] & ~taken[word]) == 0) {
            ++word;
        }
        if (word == words) {
            continue;
        }
        const int bit = __builtin_ctz(column[word * stride] & ~taken[word]);
        const std::uint32_t flagged = 0U - ((syndrome[word] >> bit) & 1U);
        for (std::size_t other = 0; other < words; ++other) {
            syndrome[other] ^= column[other * stride] & flagged;
        }
        syndrome[word] |= flagged & 1U << bit;
        kernels.pivot(columns.data(), words, stride, *order, 32 * word + bit);

        taken[word] |= 1U << bit;
        check_positions[32 * word + bit] = *order;
        is_check[*order] = 1;
        --missing;
    }
}

} // namespace gr::gcd
