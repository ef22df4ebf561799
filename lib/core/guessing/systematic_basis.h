// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/codes/gf2_algebra.h"
#include "core/kernels/selection.h"

#include <cstddef>
#include <cstdint>
#include <vector>

namespace gr::gcd {

//! A parity-check matrix [I P], by columns, with one frame's syndrome.
struct systematic_basis {
    explicit systematic_basis(const reduced_matrix& parity_check);

    //! Makes the checks the first independent positions of \p order.
    void move_checks_to(const std::uint32_t* order, const guess_kernels& kernels);

    //! A position whose column is the syndrome, which is not zero. Else the stride.
    std::size_t column_like_syndrome(const guess_kernels& kernels) const
    {
        std::size_t word = 0;
        while (syndrome[word] == 0) {
            ++word;
        }
        const std::size_t position =
            kernels.find(&columns[word * stride], stride, syndrome[word]);
        for (word = 0; words > 1 && position < stride && word < words; ++word) {
            if (columns[word * stride + position] != syndrome[word]) {
                return stride;
            }
        }
        return position;
    }

    //! into = from + the column of \p position.
    void
    add_column(std::uint32_t* into, const std::uint32_t* from, std::size_t position) const
    {
        for (std::size_t word = 0; word < words; ++word) {
            into[word] = from[word] ^ columns[word * stride + position];
        }
    }

    //! Calls visit(position) for each check position that cancels a one of \p ones.
    template <typename Visit>
    void for_each_check(const std::uint32_t* ones, Visit visit) const
    {
        for (std::size_t word = 0; word < words; ++word) {
            for (std::uint32_t rows = ones[word]; rows != 0; rows &= rows - 1) {
                visit(check_positions[32 * word + __builtin_ctz(rows)]);
            }
        }
    }

    //! Adds those errors to \p pattern.
    void flip_checks(std::uint64_t* pattern, const std::uint32_t* ones) const
    {
        for_each_check(ones, [=](std::size_t position) { flip_bit(pattern, position); });
    }

    std::size_t words;                   //!< 32-bit words of a syndrome; at least one
    std::size_t stride;                  //!< n, rounded up to whole vectors
    volk::vector<std::uint32_t> columns; //!< [word][stride]
    std::vector<std::uint32_t> check_positions; //!< by row
    std::vector<std::uint8_t> is_check;         //!< by position
    std::vector<std::uint32_t> syndrome;
};

inline bool is_zero(const std::uint32_t* syndrome, std::size_t words)
{
    std::uint32_t any = 0;
    for (std::size_t word = 0; word < words; ++word) {
        any |= syndrome[word];
    }
    return any == 0;
}

} // namespace gr::gcd
