// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/formats/matrix_formats.h"

#include <boost/algorithm/string/case_conv.hpp>

// NIST's Matrix Market: a banner, the size, then "row column value" for each entry,
// counted from 1, or else every value, column by column.
namespace gr::gcd {
namespace {

constexpr std::string_view banner_start = "%matrixmarket";
constexpr std::string_view on_a_line = "values on this line of a Matrix Market file";

class matrix_market_reader
{
public:
    explicit matrix_market_reader(const text_file& text)
        : d_lines(text.lines), d_banner(boost::to_lower_copy(text.preamble))
    {
        d_banner.erase(0, d_banner.find(banner_start));
        d_banner = d_banner.substr(0, d_banner.find_first_of("\r\n"));
    }

    gf2_matrix read()
    {
        if (says("complex") || says("skew") || says("hermitian") ||
            says("coordinate") == says("array")) {
            refuse("Matrix Market's {} is not read; expected a real matrix, general or "
                   "symmetric",
                   quote(d_banner));
        }
        const std::vector<std::string_view> size =
            d_lines[0].fields(says("array") ? 2 : 3, on_a_line);
        const std::size_t rows =
            d_lines[0].integer("the number of rows", size[0], 1, 1U << 30);
        const std::size_t columns =
            d_lines[0].integer("the number of columns", size[1], 1, 1U << 30);
        check_matrix_size(rows, columns);
        if (says("symmetric") && rows != columns) {
            d_lines[0].fail("a symmetric matrix must be square");
        }
        d_matrix = gf2_matrix(rows, columns);
        if (says("array")) {
            read_values();
        } else {
            read_entries(
                d_lines[0].integer("the number of entries", size[2], 0, 1U << 30));
        }
        return d_matrix;
    }

private:
    bool says(std::string_view word) const
    {
        return d_banner.find(word) != std::string::npos;
    }

    void expect_entries(std::size_t count) const
    {
        if (d_lines.size() - 1 != count) {
            d_lines.back().fail(
                "expected {} entries but found {}", count, d_lines.size() - 1);
        }
    }

    void put(const text_line& line,
             std::size_t row,
             std::size_t column,
             std::string_view value)
    {
        if (line.integer("the value", value, 0, 1) == 0) {
            return;
        }
        if (d_matrix.get(row, column)) {
            line.fail("row {}, column {} is listed twice", row + 1, column + 1);
        }
        d_matrix.flip(row, column);
        if (says("symmetric") && row != column) {
            const std::pair mirrored(column, row);
            d_matrix.flip(mirrored.first, mirrored.second);
        }
    }

    void read_entries(std::size_t count)
    {
        expect_entries(count);
        for (auto line = d_lines.begin() + 1; line != d_lines.end(); ++line) {
            const std::vector<std::string_view> fields =
                line->fields(says("pattern") ? 2 : 3, on_a_line);
            put(*line,
                line->integer("the row", fields[0], 1, d_matrix.rows()) - 1,
                line->integer("the column", fields[1], 1, d_matrix.columns()) - 1,
                says("pattern") ? "1" : fields[2]);
        }
    }

    void read_values()
    {
        const std::size_t rows = d_matrix.rows();
        expect_entries(says("symmetric") ? rows * (rows + 1) / 2
                                         : rows * d_matrix.columns());
        auto line = d_lines.begin() + 1;
        for (std::size_t column = 0; column < d_matrix.columns(); ++column) {
            for (std::size_t row = says("symmetric") ? column : 0; row < rows;
                 ++row, ++line) {
                put(*line, row, column, line->fields(1, on_a_line)[0]);
            }
        }
    }

    const std::vector<text_line>& d_lines;
    std::string d_banner;
    gf2_matrix d_matrix;
};

} // namespace

bool looks_like_matrix_market(const text_file& text)
{
    return boost::to_lower_copy(text.preamble).find(banner_start) != std::string::npos;
}

gf2_matrix read_matrix_market(const text_file& text)
{
    return matrix_market_reader(text).read();
}

} // namespace gr::gcd
