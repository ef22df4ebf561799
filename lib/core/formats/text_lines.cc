// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/formats/text_lines.h"

#include "core/formats/code_file.h"
#include "core/support/text_values.h"

#include <boost/algorithm/string/predicate.hpp>
#include <boost/locale/encoding_utf.hpp>

#include <algorithm>
#include <cctype>

namespace gr::gcd {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view separators = " \t,;[](){}&";
//! Four times the lines of the largest alist: more cannot be a code.
constexpr std::size_t most_lines = 300000;

//! Without a byte-order mark. Digits in UTF-16 are valid UTF-8 too, but hold zero bytes.
std::string checked_text(std::string_view bytes)
{
    constexpr std::string_view mark = "\xEF\xBB\xBF";
    bytes.remove_prefix(boost::starts_with(bytes, mark) ? mark.size() : 0);
    std::string valid =
        boost::locale::conv::utf_to_utf<char>(bytes.data(), bytes.data() + bytes.size());
    if (valid != bytes || valid.find('\0') != std::string::npos) {
        refuse_unknown_format();
    }
    return valid;
}

void erase_all(std::string& text, std::string_view word)
{
    // Blanking keeps this linear in the length of the line.
    for (std::size_t at = text.find(word); at != std::string::npos;
         at = text.find(word, at)) {
        std::fill_n(text.begin() + static_cast<std::ptrdiff_t>(at), word.size(), ' ');
    }
}

//! Where a comment starts. A spreadsheet's "#REF!" is a damaged cell, and no comment.
std::size_t comment_start(std::string_view line)
{
    const std::size_t start = std::min(line.find_first_of("#%"), line.find("//"));
    const std::string_view rest = line.substr(std::min(start, line.size()));
    for (const std::string_view error :
         { "#REF!", "#N/A", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!" }) {
        if (boost::starts_with(rest, error)) {
            return line.size();
        }
    }
    return start;
}

std::string without_decoration(std::string_view line)
{
    std::string text(line.substr(0, comment_start(line)));
    // No-break spaces, DOS's end mark, quotes, and what NumPy prints round an array.
    for (const std::string_view word :
         { "\xC2\xA0", "\x1A", "\"", "'", "numpy.array", "np.array", "array" }) {
        erase_all(text, word);
    }
    const std::size_t type = text.find("dtype=");
    return type == std::string::npos ? text : text.substr(0, type) + ")";
}

//! Words rather than a row with a slip in it, which must not be skipped.
bool is_title(const text_line& line)
{
    std::size_t letters = 0;
    std::size_t digits = 0;
    std::size_t bits = 0;
    for (const unsigned char character : line.text) {
        letters +=
            static_cast<std::size_t>(std::isalpha(character) != 0 || character > 127);
        digits += static_cast<std::size_t>(std::isdigit(character) != 0);
        bits += static_cast<std::size_t>(character == '0' || character == '1');
    }
    if (letters == 0) {
        return line.text.find_first_not_of("-=*_ \t") == std::string::npos;
    }
    const std::vector<std::string_view> fields = line.fields();
    const std::size_t entries =
        std::count_if(fields.begin(), fields.end(), [](std::string_view field) {
            return to_number(field) == 0.0 || to_number(field) == 1.0;
        });
    return 2 * entries < fields.size() &&
           (letters > digits ||
            (!to_number(fields.front()) && 2 * bits <= letters + digits));
}

//! "H = [1 0 1" without its name.
void drop_assignment(std::string& text)
{
    const std::size_t equals = text.find('=');
    const std::size_t value = text.find_first_not_of(" \t", equals + 1);
    if (equals != std::string::npos && value != std::string::npos &&
        "[({"sv.find(text[value]) != std::string_view::npos &&
        split_fields(std::string_view(text).substr(0, equals)).size() == 1) {
        text.erase(0, value);
    }
}

} // namespace

std::vector<std::string_view> split_fields(std::string_view text)
{
    std::vector<std::string_view> fields;
    std::size_t at = text.find_first_not_of(separators);
    while (at != std::string_view::npos) {
        if (fields.size() == most_lines) {
            refuse("a line has more than {} values, which no code needs", most_lines);
        }
        const std::size_t end = text.find_first_of(separators, at);
        fields.push_back(text.substr(at, end - at));
        at = text.find_first_not_of(separators, end);
    }
    return fields;
}

std::vector<std::string_view> text_line::fields() const { return split_fields(text); }

std::vector<std::string_view> text_line::fields(std::size_t count,
                                                std::string_view what) const
{
    std::vector<std::string_view> found = fields();
    if (found.size() != count) {
        fail("expected {} {} but found {}", count, what, found.size());
    }
    return found;
}

std::size_t text_line::integer(std::string_view what,
                               std::string_view field,
                               std::size_t lowest,
                               std::size_t highest) const
{
    return parse_integer(
        fmt::format("line {}: {}", number, what), field, lowest, highest);
}

text_file::text_file(std::string_view bytes)
{
    const std::string text = checked_text(bytes);
    std::size_t number = 0;
    std::size_t preamble_end = 0;
    for (std::size_t at = 0; at < text.size();) {
        const std::size_t end = std::min(text.find_first_of("\r\n", at), text.size());
        text_line line{ ++number, without_decoration({ text.data() + at, end - at }) };
        at = end + (text.compare(end, 2, "\r\n") == 0 ? 2 : 1);
        if (number > most_lines) {
            line.fail("no code needs this many lines");
        }
        if (lines.empty()) {
            drop_assignment(line.text);
        }
        if (line.text.find_first_not_of(" \t,;") != std::string::npos) {
            if (lines.empty() && is_title(line)) {
                last_title = line.text;
            } else {
                lines.push_back(std::move(line));
            }
        }
        preamble_end = lines.empty() ? end : preamble_end;
    }
    preamble = text.substr(0, preamble_end);
}

} // namespace gr::gcd
