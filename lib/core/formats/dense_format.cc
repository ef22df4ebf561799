// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/formats/matrix_formats.h"
#include "core/support/text_values.h"

#include <algorithm>

// Rows of zeros and ones, as people type them and as MATLAB, NumPy and spreadsheets
// write them. A first line of two numbers may give the size.
namespace gr::gcd {
namespace {

class dense_reader
{
public:
    gf2_matrix read(const std::vector<text_line>& lines)
    {
        const bool sized = is_size_line(lines);
        std::for_each(lines.begin() + (sized ? 1 : 0),
                      lines.end(),
                      [&](const text_line& line) { read_line(line); });
        if (d_depth != 0) {
            lines.back().fail("the file ends here; expected a closing bracket");
        }
        if (d_rows == 0) {
            lines.back().fail("expected rows of 0 and 1");
        }
        if (sized) {
            check_size(lines[0]);
        }
        gf2_matrix matrix(d_rows, d_columns);
        std::copy(d_packed.begin(), d_packed.end(), matrix.row(0));
        return matrix;
    }

private:
    static bool is_size_line(const std::vector<text_line>& lines)
    {
        const std::vector<std::string_view> fields = lines[0].fields();
        return lines.size() > 1 && fields.size() == 2 && lines[1].fields().size() != 2 &&
               to_number(fields[0]) && to_number(fields[1]) &&
               std::max(*to_number(fields[0]), *to_number(fields[1])) > 1;
    }

    void check_size(const text_line& line) const
    {
        const std::vector<std::string_view> fields = line.fields();
        const double a = *to_number(fields[0]);
        const double b = *to_number(fields[1]);
        const auto rows = static_cast<double>(d_rows);
        const auto columns = static_cast<double>(d_columns);
        if (!(a == rows && b == columns) && !(b == rows && a == columns)) {
            line.fail("the size {} does not match the {} rows of {} that follow",
                      quote(line.text),
                      d_rows,
                      d_columns);
        }
    }

    //! In "1 0; 0 1" a semicolon ends a row; in a spreadsheet's "1;0;0;1" it does not.
    bool semicolons_end_rows(const text_line& line) const
    {
        const std::size_t semicolon = line.text.find(';');
        const std::string_view first = std::string_view(line.text).substr(0, semicolon);
        const std::vector<std::string_view> fields = split_fields(first);
        if (semicolon != std::string::npos && d_depth == 0 && fields.size() == 2 &&
            first.find(",0") != std::string_view::npos &&
            first.find('[') == std::string_view::npos) {
            line.fail("{} may be one value with a decimal comma, or a row of two; write "
                      "plain 0 and 1",
                      quote(first));
        }
        return fields.size() > 1 || (fields.size() == 1 && is_run_of_bits(fields[0]));
    }

    void read_line(const text_line& line)
    {
        const std::string_view text = line.text;
        const std::size_t gap = std::min(text.find(",,"), text.find(";;"));
        if (text.find_first_of("01") < gap &&
            text.find_first_of("01", gap) != std::string_view::npos) {
            line.fail("expected 0 or 1 but found an empty cell");
        }
        const bool semicolon_ends_row = semicolons_end_rows(line);
        for (std::size_t at = 0; at < text.size();) {
            const std::size_t end =
                std::min(text.find_first_of("[({})];", at), text.size());
            for (const std::string_view field : split_fields(text.substr(at, end - at))) {
                append(line, field);
            }
            const char mark = end < text.size() ? text[end] : ' ';
            if (mark == '[' || mark == '(' || mark == '{') {
                ++d_depth;
            } else if (mark == ']' || mark == ')' || mark == '}') {
                --d_depth;
                end_row(line);
            } else if (mark == ';' && semicolon_ends_row) {
                end_row(line);
            }
            at = end + 1;
        }
        // A row in its own brackets may be wrapped over lines.
        if (d_depth < 2) {
            end_row(line);
        }
    }

    static bool is_run_of_bits(std::string_view field)
    {
        return field.size() > 1 &&
               field.find_first_not_of("01") == std::string_view::npos;
    }

    void append(const text_line& line, std::string_view field)
    {
        const bool run = field == "0" || field == "1" || is_run_of_bits(field);
        check_matrix_size(d_rows, d_row.size() + (run ? field.size() : 1));
        if (run) {
            for (const char digit : field) {
                d_row.push_back(digit - '0');
            }
        } else if (to_number(field) == 0.0 || to_number(field) == 1.0) {
            d_row.push_back(static_cast<std::uint8_t>(*to_number(field)));
        } else {
            line.fail("expected 0 or 1 but found {}", quote(field));
        }
    }

    void end_row(const text_line& line)
    {
        if (d_row.empty()) {
            return;
        }
        if (d_rows > 0 && d_row.size() != d_columns) {
            line.fail("expected {} entries, as in the first row, but found {}",
                      d_columns,
                      d_row.size());
        }
        d_columns = d_row.size();
        d_packed.resize(++d_rows * words_for(d_columns));
        pack_bits(
            &d_packed[(d_rows - 1) * words_for(d_columns)], d_row.data(), d_columns);
        d_row.clear();
    }

    std::vector<std::uint8_t> d_row;
    std::vector<std::uint64_t> d_packed;
    std::size_t d_rows = 0;
    std::size_t d_columns = 0;
    long d_depth = 0;
};

} // namespace

gf2_matrix read_dense(const std::vector<text_line>& lines)
{
    return dense_reader().read(lines);
}

} // namespace gr::gcd
