// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/formats/matrix_formats.h"
#include "core/support/text_values.h"

#include <algorithm>

// The base matrix of a quasi-cyclic code: "columns rows Z", then one shift per block of Z
// by Z, or -1 for a block of zeros. A last line of 0 and 1 may say which columns are
// sent.
namespace gr::gcd {
namespace {

bool holds_shifts(const text_line& line)
{
    const std::vector<std::string_view> fields = line.fields();
    return std::count(fields.begin(), fields.end(), "-1") > 0 &&
           std::any_of(fields.begin(), fields.end(), [](std::string_view field) {
               return to_number(field) > 1.0;
           });
}

bool is_size_line(const text_line& line, const text_line& next)
{
    const std::vector<std::string_view> fields = line.fields();
    return fields.size() == 3 &&
           std::all_of(fields.begin(),
                       fields.end(),
                       [](std::string_view field) { return to_number(field) >= 1.0; }) &&
           (to_number(fields[0]) == static_cast<double>(next.fields().size()) ||
            to_number(fields[1]) == static_cast<double>(next.fields().size()) ||
            holds_shifts(next));
}

std::vector<std::size_t>
punctured_by(const text_line& line, std::size_t columns, std::size_t lifting)
{
    const std::vector<std::string_view> sent =
        line.fields(columns, "entries in the puncturing pattern");
    std::vector<std::size_t> punctured;
    for (std::size_t position = 0; position < columns * lifting; ++position) {
        if (line.integer(
                "an entry of the puncturing pattern", sent[position / lifting], 0, 1) ==
            0) {
            punctured.push_back(position);
        }
    }
    return punctured;
}

} // namespace

bool looks_like_qc(const std::vector<text_line>& lines)
{
    return (lines.size() > 1 && is_size_line(lines[0], lines[1])) ||
           holds_shifts(lines[0]);
}

stored_matrix read_qc(const std::vector<text_line>& lines)
{
    if (lines.size() == 1 || !is_size_line(lines[0], lines[1])) {
        lines[0].fail("this looks like a quasi-cyclic base matrix; put a line with its "
                      "columns, rows and lifting size before it");
    }
    const std::vector<std::size_t> size = parse_integer_list(
        fmt::format("line {}", lines[0].number), lines[0].text, 1, 1U << 16);
    const bool rows_first =
        size[0] != lines[1].fields().size() && size[1] == lines[1].fields().size();
    const std::size_t columns = size[rows_first ? 1 : 0];
    const std::size_t rows = size[rows_first ? 0 : 1];
    const std::size_t lifting = size[2];
    check_matrix_size(rows * lifting, columns * lifting);
    if (lines.size() <= rows || lines.size() > rows + 2) {
        lines.back().fail(
            "expected {} rows of the base matrix but found {}", rows, lines.size() - 1);
    }
    gf2_matrix matrix(rows * lifting, columns * lifting);
    for (std::size_t row = 0; row < rows; ++row) {
        const text_line& line = lines[1 + row];
        const std::vector<std::string_view> shifts =
            line.fields(columns, "shifts in a row of the base matrix");
        for (std::size_t column = 0; column < columns; ++column) {
            if (to_number(shifts[column]) == -1.0) {
                continue;
            }
            const std::size_t shift =
                line.integer("a shift, unless -1,", shifts[column], 0, 1U << 30);
            for (std::size_t inner = 0; inner < lifting; ++inner) {
                matrix.flip(row * lifting + inner,
                            column * lifting + (inner + shift) % lifting);
            }
        }
    }
    stored_matrix stored{ std::move(matrix) };
    if (lines.size() == rows + 2) {
        stored.punctured = punctured_by(lines.back(), columns, lifting);
    }
    return stored;
}

} // namespace gr::gcd
