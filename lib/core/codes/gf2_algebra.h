// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/codes/gf2_matrix.h"

#include <gnuradio/gcd/code.h>

#include <cstdint>
#include <vector>

namespace gr::gcd {

//! A matrix of full rank in which column pivots[r] has its only one in row r.
struct reduced_matrix {
    gf2_matrix rows;
    std::vector<std::uint32_t> pivots;
};

enum class pivots_from { left, right };

//! A basis of the row space, with its pivots as far to one side as they go.
reduced_matrix reduce_rows(gf2_matrix matrix, pivots_from side = pivots_from::left);

//! The vectors orthogonal to all rows. Its pivots are the other columns, ascending.
reduced_matrix null_space(const reduced_matrix& matrix);

//! The rows that are no sum of earlier ones.
gf2_matrix independent_rows(const gf2_matrix& matrix);

gf2_matrix transposed(const gf2_matrix& matrix);

//! Refuses ragged rows and entries other than 0 and 1.
gf2_matrix to_matrix(const bit_rows& rows);
bit_rows to_rows(const gf2_matrix& matrix);

} // namespace gr::gcd
