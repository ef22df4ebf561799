// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/codes/gf2_algebra.h"

#include "core/support/errors.h"

#include <algorithm>
#include <numeric>
#include <utility>

namespace gr::gcd {
namespace {

gf2_matrix select_rows(const gf2_matrix& matrix, const std::vector<std::uint32_t>& rows)
{
    gf2_matrix result(rows.size(), matrix.columns());
    for (std::size_t row = 0; row < rows.size(); ++row) {
        std::copy_n(matrix.row(rows[row]), matrix.row_words(), result.row(row));
    }
    return result;
}

} // namespace

reduced_matrix reduce_rows(gf2_matrix matrix, pivots_from side)
{
    const std::size_t words = matrix.row_words();
    std::vector<std::uint32_t> pivots;
    for (std::size_t step = 0; step < matrix.columns(); ++step) {
        const std::size_t column =
            side == pivots_from::left ? step : matrix.columns() - 1 - step;
        const std::size_t rank = pivots.size();
        std::size_t found = rank;
        while (found < matrix.rows() && !matrix.get(found, column)) {
            ++found;
        }
        if (found == matrix.rows()) {
            continue;
        }
        if (found != rank) {
            xor_words(matrix.row(rank), matrix.row(found), words);
        }
        for (std::size_t row = 0; row < matrix.rows(); ++row) {
            if (row != rank && matrix.get(row, column)) {
                xor_words(matrix.row(row), matrix.row(rank), words);
            }
        }
        pivots.push_back(column);
    }
    std::vector<std::uint32_t> kept(pivots.size());
    std::iota(kept.begin(), kept.end(), 0);
    return { select_rows(matrix, kept), std::move(pivots) };
}

reduced_matrix null_space(const reduced_matrix& matrix)
{
    const std::size_t columns = matrix.rows.columns();
    std::vector<bool> is_pivot(columns);
    for (const std::uint32_t pivot : matrix.pivots) {
        is_pivot[pivot] = true;
    }
    reduced_matrix result{ gf2_matrix(columns - matrix.pivots.size(), columns), {} };
    std::vector<std::uint32_t> row_of(columns);
    for (std::size_t column = 0; column < columns; ++column) {
        if (!is_pivot[column]) {
            row_of[column] = result.pivots.size();
            result.pivots.push_back(column);
            result.rows.flip(row_of[column], column);
        }
    }
    for (std::size_t row = 0; row < matrix.pivots.size(); ++row) {
        for_each_one(matrix.rows.row(row), matrix.rows.row_words(), [&](std::size_t one) {
            if (!is_pivot[one]) {
                result.rows.flip(row_of[one], matrix.pivots[row]);
            }
        });
    }
    return result;
}

gf2_matrix independent_rows(const gf2_matrix& matrix)
{
    return select_rows(matrix, reduce_rows(transposed(matrix)).pivots);
}

gf2_matrix transposed(const gf2_matrix& matrix)
{
    gf2_matrix result(matrix.columns(), matrix.rows());
    for (std::size_t from = 0; from < matrix.rows(); ++from) {
        for_each_one(matrix.row(from), matrix.row_words(), [&](std::size_t to) {
            result.flip(to, from);
        });
    }
    return result;
}

gf2_matrix to_matrix(const bit_rows& rows)
{
    if (rows.empty() || rows[0].empty()) {
        refuse("the matrix is empty; it needs a row with one entry per code bit");
    }
    gf2_matrix matrix(rows.size(), rows[0].size());
    for (std::size_t row = 0; row < rows.size(); ++row) {
        if (rows[row].size() != matrix.columns()) {
            refuse("row {} has {} entries but row 0 has {}",
                   row,
                   rows[row].size(),
                   matrix.columns());
        }
        const int largest = *std::max_element(rows[row].begin(), rows[row].end());
        if (largest > 1) {
            refuse("row {} holds {} but entries must be 0 or 1", row, largest);
        }
        pack_bits(matrix.row(row), rows[row].data(), matrix.columns());
    }
    return matrix;
}

bit_rows to_rows(const gf2_matrix& matrix)
{
    bit_rows rows(matrix.rows(), std::vector<std::uint8_t>(matrix.columns()));
    for (std::size_t row = 0; row < rows.size(); ++row) {
        unpack_bits(rows[row].data(), matrix.row(row), matrix.columns());
    }
    return rows;
}

} // namespace gr::gcd
