// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/kernels/packed_bits.h"

#include <cstddef>
#include <cstdint>
#include <vector>

namespace gr::gcd {

//! A matrix over GF(2) whose packed rows follow one another in memory.
class gf2_matrix
{
public:
    gf2_matrix() = default;
    gf2_matrix(std::size_t rows, std::size_t columns)
        : d_rows(rows), d_columns(columns), d_bits(rows * words_for(columns))
    {
    }

    std::size_t rows() const { return d_rows; }
    std::size_t columns() const { return d_columns; }
    std::size_t row_words() const { return words_for(d_columns); }

    std::uint64_t* row(std::size_t index) { return d_bits.data() + index * row_words(); }
    const std::uint64_t* row(std::size_t index) const
    {
        return d_bits.data() + index * row_words();
    }
    bool get(std::size_t index, std::size_t column) const
    {
        return get_bit(row(index), column);
    }
    void flip(std::size_t index, std::size_t column) { flip_bit(row(index), column); }
    bool operator==(const gf2_matrix& other) const
    {
        return d_columns == other.d_columns && d_bits == other.d_bits;
    }

private:
    std::size_t d_rows = 0;
    std::size_t d_columns = 0;
    std::vector<std::uint64_t> d_bits;
};

} // namespace gr::gcd
