// SPDX-License-Identifier: GPL-3.0-or-later
#include "formats/matrix_file.h"

#include "codes/linear_code.h"
#include "formats/matrix_formats.h"
#include "support/text_values.h"

#include <gnuradio/gcd/limits.h>

#include <cerrno>
#include <cstring>
#include <filesystem>
#include <fstream>

namespace gr::gcd {
namespace {

constexpr std::size_t most_rows = 65536;

std::string read_bytes(const std::string& path)
{
    std::error_code error;
    if (!std::filesystem::is_regular_file(path, error) ||
        path.find('\0') != std::string::npos) {
        refuse("{}", error ? error.message() : "it is not a regular file");
    }
    const std::uintmax_t size = std::filesystem::file_size(path, error);
    if (size > limits::code_file_bytes) {
        refuse("it has {} bytes but a code file may have at most {}",
               size,
               limits::code_file_bytes);
    }
    std::string bytes(size, '\0');
    std::ifstream file(path, std::ios::binary);
    if (!file.read(bytes.data(), static_cast<std::streamsize>(size))) {
        refuse("it cannot be read: {}", std::strerror(errno));
    }
    return bytes;
}

//! Runs read(content), and puts the file's name before any complaint.
template <typename Read>
auto with_file(const std::string& path, Read read)
{
    try {
        return read(read_bytes(path));
    } catch (const std::invalid_argument& error) {
        refuse("file {}: {}", quote(path), error.what());
    }
}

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

std::vector<std::size_t> to_positions(const number_array& array, std::size_t limit)
{
    if (array.rows > 1 && array.columns > 1) {
        refuse("the array is {} by {}; expected one list of positions",
               array.rows,
               array.columns);
    }
    std::vector<std::size_t> positions;
    for (const float value : array.values) {
        positions.push_back(
            parse_integer("a position", format_number(value), 0, limit - 1));
    }
    return positions;
}

} // namespace

void check_matrix_size(std::size_t rows, std::size_t columns)
{
    check_linear_length(columns);
    if (rows > most_rows) {
        refuse("the matrix has {} rows but may have at most {}", rows, most_rows);
    }
}

number_array::number_array(std::size_t row_count, std::size_t column_count)
    : rows(row_count), columns(column_count)
{
    if (rows > most_rows || columns > most_rows ||
        rows * columns > limits::code_file_bytes / sizeof(float)) {
        refuse(
            "the array is {} by {}, which is larger than any code needs", rows, columns);
    }
    values.resize(rows * columns);
}

gf2_matrix parse_matrix(std::string_view bytes)
{
    if (looks_like_npy(bytes)) {
        return to_bits(read_npy(bytes));
    }
    const std::vector<text_line> lines = data_lines(bytes);
    if (lines.empty()) {
        refuse("line 1: expected an alist or rows of 0 and 1 but found no numbers");
    }
    return looks_like_alist(lines) ? read_alist(lines) : read_dense(lines);
}

gf2_matrix read_matrix_file(const std::string& path, const std::string& name)
{
    return with_file(path, [&](std::string_view bytes) {
        gf2_matrix matrix = looks_like_mat(bytes) ? to_bits(read_mat(path, bytes, name))
                                                  : parse_matrix(bytes);
        if (matrix.rows() > matrix.columns() &&
            reduce_rows(matrix).pivots.size() == matrix.columns()) {
            refuse("its {} rows of {} look transposed; expected one column per code bit",
                   matrix.rows(),
                   matrix.columns());
        }
        return matrix;
    });
}

std::vector<std::size_t> read_position_file(const std::string& path, std::size_t limit)
{
    return with_file(path, [&](std::string_view bytes) {
        if (looks_like_mat(bytes)) {
            return to_positions(read_mat(path, bytes, "frozen"), limit);
        }
        if (looks_like_npy(bytes)) {
            return to_positions(read_npy(bytes), limit);
        }
        std::vector<std::size_t> positions;
        for (const text_line& line : data_lines(bytes)) {
            const std::string what =
                "line " + std::to_string(line.number) + ": a position";
            for (const std::string_view field : line.fields()) {
                positions.push_back(parse_integer(what, field, 0, limit - 1));
            }
            if (positions.size() > limit) {
                line.fail("expected at most {} positions in all", limit);
            }
        }
        return positions;
    });
}

} // namespace gr::gcd
