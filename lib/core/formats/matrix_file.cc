// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/formats/matrix_file.h"

#include "core/codes/linear_code.h"
#include "core/formats/matrix_formats.h"
#include "core/formats/number_array.h"

namespace gr::gcd {
namespace {

constexpr std::size_t most_rows = 65536;

gf2_matrix to_bits(const number_array& array)
{
    check_matrix_size(array.rows, array.columns);
    if (array.values.empty()) {
        refuse("the array is empty; expected a matrix of 0 and 1");
    }
    gf2_matrix matrix(array.rows, array.columns);
    for (std::size_t row = 0; row < array.rows; ++row) {
        for (std::size_t column = 0; column < array.columns; ++column) {
            const float value = array.values[row * array.columns + column];
            if (value == 1) {
                matrix.flip(row, column);
            } else if (value != 0) {
                refuse("row {}, column {}: expected 0 or 1 but found {}",
                       row + 1,
                       column + 1,
                       value);
            }
        }
    }
    return matrix;
}

stored_matrix from_text(std::string_view bytes)
{
    text_file text(bytes);
    if (text.lines.empty()) {
        refuse("line 1: expected an alist or rows of 0 and 1 but found no numbers");
    }
    if (looks_like_matrix_market(text)) {
        return { read_matrix_market(text) };
    }
    if (looks_like_alist(text.lines)) {
        return { read_alist(text.lines) };
    }
    drop_table_labels(text);
    return looks_like_qc(text.lines) ? read_qc(text.lines)
                                     : stored_matrix{ read_dense(text.lines) };
}

} // namespace

void check_matrix_size(std::size_t rows, std::size_t columns)
{
    check_linear_length(columns);
    if (rows > most_rows) {
        refuse("the matrix has {} rows but may have at most {}", rows, most_rows);
    }
}

stored_matrix read_matrix(const code_file& file, const std::string& name)
{
    const std::optional<number_array> array = read_array(file, name);
    stored_matrix stored =
        array ? stored_matrix{ to_bits(*array) } : from_text(file.bytes);
    const gf2_matrix& matrix = stored.matrix;
    if (matrix.rows() > matrix.columns() &&
        reduce_rows(matrix).pivots.size() == matrix.columns()) {
        refuse("its {} rows of {} look transposed; expected one column per code bit",
               matrix.rows(),
               matrix.columns());
    }
    return stored;
}

stored_matrix read_matrix_file(const std::string& path, const std::string& name)
{
    return with_file(path,
                     [&](const code_file& file) { return read_matrix(file, name); });
}

} // namespace gr::gcd
