// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/codes/linear_code.h"

#include "core/support/errors.h"

#include <gnuradio/gcd/limits.h>

namespace gr::gcd {

gf2_matrix linear_code::sums_at(const std::vector<std::size_t>& positions) const
{
    return transposed(linear_part_of(*this, positions));
}

std::vector<std::uint8_t> offset_of(const code& code)
{
    std::vector<std::uint8_t> offset(code.n());
    code.encode(std::vector<std::uint8_t>(code.k()).data(), 1, offset.data());
    return offset;
}

gf2_matrix linear_part_of(const code& code, const std::vector<std::size_t>& positions)
{
    const std::size_t columns = positions.empty() ? code.n() : positions.size();
    check_linear_length(columns);
    const std::vector<std::uint8_t> offset = offset_of(code);
    std::vector<std::uint8_t> payload(code.k());
    std::vector<std::uint8_t> word(code.n());
    gf2_matrix part(code.k(), columns);
    for (std::size_t row = 0; row < part.rows(); ++row) {
        payload[row] = 1;
        code.encode(payload.data(), 1, word.data());
        payload[row] = 0;
        for (std::size_t column = 0; column < columns; ++column) {
            const std::size_t position = positions.empty() ? column : positions[column];
            part.row(row)[column / 64] |=
                static_cast<std::uint64_t>(word[position] ^ offset[position])
                << (column % 64);
        }
    }
    return part;
}

void check_linear_length(std::size_t n)
{
    if (n > limits::linear_length) {
        refuse("the code has {} bits but one held as a matrix may have at most {}",
               n,
               limits::linear_length);
    }
}

} // namespace gr::gcd
