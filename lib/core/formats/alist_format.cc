// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/codes/gf2_algebra.h"
#include "core/formats/matrix_formats.h"
#include "core/support/text_values.h"

#include <algorithm>

// MacKay's alist: "columns rows", the largest column and row weights, every column's
// weight, every row's weight, then the 1-based positions of the ones by column and by
// row. The abridged form has only the first two lines and the lists by column.
namespace gr::gcd {
namespace {

class alist_reader
{
public:
    explicit alist_reader(const std::vector<text_line>& lines) : d_lines(lines) {}

    gf2_matrix read()
    {
        const std::vector<std::size_t> size =
            numbers("the numbers of columns and rows", 2, 1U << 30);
        const std::size_t columns = size[0];
        const std::size_t rows = size[1];
        check_matrix_size(rows, columns);
        const std::vector<std::size_t> largest =
            numbers("the largest column and row weights", 2, std::max(rows, columns));

        const bool abridged = d_next < d_lines.size() && d_lines.size() <= 2 + columns &&
                              d_lines[d_next].fields().size() <= largest[0];
        gf2_matrix matrix = abridged ? read_abridged(rows, columns, largest)
                                     : read_full(rows, columns, largest);
        if (d_next < d_lines.size()) {
            d_lines[d_next].fail("expected the end of the alist but found {}",
                                 quote(d_lines[d_next].text));
        }
        return matrix;
    }

private:
    const text_line& last_read() const { return d_lines[d_next - 1]; }

    //! The next line's numbers: exactly \p count of them, unless that is 0.
    std::vector<std::size_t>
    numbers(const std::string& what, std::size_t count, std::size_t highest)
    {
        if (d_next == d_lines.size()) {
            d_lines.back().fail("the file ends here; expected {} next", what);
        }
        const text_line& line = d_lines[d_next++];
        const std::string entry =
            "line " + std::to_string(line.number) + ": one of " + what;
        std::vector<std::size_t> values;
        for (const std::string_view field : line.fields()) {
            values.push_back(parse_integer(entry, field, 0, highest));
        }
        if (count != 0 && values.size() != count) {
            line.fail("expected {}, {} values, but found {}", what, count, values.size());
        }
        return values;
    }

    //! Reads the next list into row \p index of \p matrix, and returns its weight.
    std::size_t read_list(gf2_matrix& matrix, std::size_t index, const std::string& kind)
    {
        const std::string name = kind + " " + std::to_string(index + 1);
        std::size_t weight = 0;
        for (const std::size_t position :
             numbers("the positions in " + name, 0, matrix.columns())) {
            if (position == 0) {
                continue;
            }
            if (matrix.get(index, position - 1)) {
                last_read().fail("{} lists {} twice", name, position);
            }
            matrix.flip(index, position - 1);
            ++weight;
        }
        return weight;
    }

    void read_weighed_list(gf2_matrix& matrix,
                           std::size_t index,
                           std::size_t weight,
                           const std::string& kind)
    {
        // Without zero padding, an empty list is a blank line, and those are gone.
        if (weight == 0 &&
            (d_next == d_lines.size() ||
             d_lines[d_next].text.find_first_of("123456789") != std::string::npos)) {
            return;
        }
        const std::size_t found = read_list(matrix, index, kind);
        if (found != weight) {
            last_read().fail(
                "expected {} positions, counted from 1, in {} {} but found {}",
                weight,
                kind,
                index + 1,
                found);
        }
    }

    gf2_matrix read_full(std::size_t rows,
                         std::size_t columns,
                         const std::vector<std::size_t>& largest)
    {
        const auto column_weights = numbers("the column weights", columns, largest[0]);
        const auto row_weights = numbers("the row weights", rows, largest[1]);
        gf2_matrix by_column(columns, rows);
        for (std::size_t column = 0; column < columns; ++column) {
            read_weighed_list(by_column, column, column_weights[column], "column");
        }
        const gf2_matrix expected = transposed(by_column);
        gf2_matrix matrix(rows, columns);
        for (std::size_t row = 0; row < rows; ++row) {
            read_weighed_list(matrix, row, row_weights[row], "row");
            if (!std::equal(matrix.row(row), matrix.row(row + 1), expected.row(row))) {
                last_read().fail("row {} disagrees with the column lists above", row + 1);
            }
        }
        return matrix;
    }

    gf2_matrix read_abridged(std::size_t rows,
                             std::size_t columns,
                             const std::vector<std::size_t>& largest)
    {
        gf2_matrix by_column(columns, rows);
        bool padded = false;
        for (std::size_t column = 0; column < columns; ++column) {
            const std::size_t weight = read_list(by_column, column, "column");
            const std::size_t fields = last_read().fields().size();
            // With nothing to compare against, only the padding shows a cut line.
            if (weight > largest[0] || (padded && fields != largest[0])) {
                last_read().fail("expected {}{} values for column {} but found {}",
                                 padded ? "" : "at most ",
                                 largest[0],
                                 column + 1,
                                 fields);
            }
            padded = padded || (fields > weight && fields == largest[0]);
        }
        return transposed(by_column);
    }

    const std::vector<text_line>& d_lines;
    std::size_t d_next = 0;
};

} // namespace

bool looks_like_alist(const std::vector<text_line>& lines)
{
    const std::vector<std::string_view> first = lines[0].fields();
    if (first.size() != 2 || lines[0].text.find('[') != std::string::npos ||
        (lines.size() > 1 && lines[1].fields().size() != 2)) {
        return false;
    }
    // Rows of bits in two groups, such as "100 10", also have two fields a line.
    return std::any_of(lines.begin(), lines.end(), [&](const text_line& line) {
        const std::vector<std::string_view> fields = line.fields();
        return line.text.find_first_of("23456789") != std::string::npos ||
               fields.size() != 2 || fields[0].size() != first[0].size();
    });
}

gf2_matrix read_alist(const std::vector<text_line>& lines)
{
    return alist_reader(lines).read();
}

} // namespace gr::gcd
