// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/support/text_values.h"

#include "core/support/errors.h"

#include <boost/algorithm/string/case_conv.hpp>
#include <boost/algorithm/string/trim.hpp>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <locale>
#include <sstream>

namespace gr::gcd {
namespace {

constexpr std::string_view list_marks = " \t\r\n,;/[](){}";

bool is_hexadecimal(std::string_view text)
{
    return text.substr(0, 2) == "0x" || text.substr(0, 2) == "0X";
}

std::vector<std::string_view> entries_of(std::string_view list)
{
    std::vector<std::string_view> entries;
    std::size_t at = list.find_first_not_of(list_marks);
    while (at != std::string_view::npos) {
        const std::size_t end = list.find_first_of(list_marks, at);
        entries.push_back(list.substr(at, end - at));
        at = list.find_first_not_of(list_marks, end);
    }
    return entries;
}

std::optional<std::uint64_t> to_integer(std::string_view text)
{
    const bool hexadecimal = is_hexadecimal(text);
    const std::string_view digits = text.substr(hexadecimal ? 2 : 0);
    std::uint64_t value = 0;
    const char* const end = digits.data() + digits.size();
    const auto read = std::from_chars(digits.data(), end, value, hexadecimal ? 16 : 10);
    if (read.ec == std::errc() && read.ptr == end) {
        return value;
    }
    const std::optional<double> number = to_number(text);
    if (number && *number >= 0 && *number < 0x1p63 && *number == std::floor(*number)) {
        return static_cast<std::uint64_t>(*number);
    }
    return std::nullopt;
}

} // namespace

std::string trim(std::string_view text)
{
    return boost::trim_copy(std::string(text), std::locale::classic());
}

std::optional<double> to_number(std::string_view text)
{
    // Some libraries' streams would also take hexadecimal, "inf" and "nan".
    if (text.find_first_not_of("0123456789+-.eE") != std::string_view::npos) {
        return std::nullopt;
    }
    // libc++ has no from_chars() for double. Making a stream takes longer than a number.
    thread_local std::istringstream stream = [] {
        std::istringstream made;
        made.imbue(std::locale::classic());
        return made;
    }();
    stream.clear();
    stream.str(std::string(text));
    double value = 0;
    if (!(stream >> value) || !stream.eof() || !std::isfinite(value)) {
        return std::nullopt;
    }
    return value;
}

std::uint64_t parse_integer(std::string_view what,
                            std::string_view text,
                            std::uint64_t lowest,
                            std::uint64_t highest)
{
    const std::optional<std::uint64_t> value = to_integer(text);
    if (!value || *value < lowest || *value > highest) {
        refuse("{} is {} but must be a whole number from {} to {}",
               what,
               quote(text),
               lowest,
               highest);
    }
    return *value;
}

double
parse_number(std::string_view what, std::string_view text, double lowest, double highest)
{
    const std::optional<double> value = to_number(text);
    if (!value || *value < lowest || *value > highest) {
        refuse("{} is {} but must be a number from {} to {}",
               what,
               quote(text),
               lowest,
               highest);
    }
    return *value;
}

bool parse_switch(std::string_view what, std::string_view text)
{
    const std::string word = boost::to_lower_copy(std::string(text));
    if (word == "1" || word == "true" || word == "yes" || word == "on") {
        return true;
    }
    if (word == "0" || word == "false" || word == "no" || word == "off") {
        return false;
    }
    refuse("{} is {} but must be true or false", what, quote(text));
}

bool is_integer_list(std::string_view text)
{
    const std::vector<std::string_view> entries = entries_of(text);
    return std::all_of(entries.begin(), entries.end(), [](std::string_view entry) {
        return entry.find_first_not_of("0123456789-") == std::string_view::npos ||
               to_number(entry);
    });
}

std::vector<std::size_t> parse_integer_list(std::string_view what,
                                            std::string_view text,
                                            std::uint64_t lowest,
                                            std::uint64_t highest)
{
    const std::string name = "an entry of " + std::string(what);
    std::vector<std::size_t> values;
    for (const std::string_view entry : entries_of(text)) {
        values.push_back(parse_integer(name, entry, lowest, highest));
    }
    return values;
}

std::vector<std::size_t>
parse_positions(std::string_view what, std::string_view text, std::size_t end)
{
    const std::string name = "an entry of " + std::string(what);
    std::vector<std::size_t> positions;
    for (const std::string_view entry : entries_of(text)) {
        const std::size_t dash =
            to_number(entry) ? std::string_view::npos : entry.find('-');
        const std::size_t first = parse_integer(name, entry.substr(0, dash), 0, end - 1);
        const std::size_t last =
            dash == std::string_view::npos
                ? first
                : parse_integer(name, entry.substr(dash + 1), first, end - 1);
        if (positions.size() + (last - first) >= end) {
            refuse("{} lists more than the {} positions that there are", what, end);
        }
        for (std::size_t position = first; position <= last; ++position) {
            positions.push_back(position);
        }
    }
    return positions;
}

std::string format_positions(const std::vector<std::size_t>& positions)
{
    std::string text;
    for (std::size_t first = 0, last = 0; first < positions.size(); first = ++last) {
        while (last + 1 < positions.size() &&
               positions[last + 1] == positions[last] + 1) {
            ++last;
        }
        text += (first == 0 ? "" : "/") + std::to_string(positions[first]) +
                (last == first ? "" : "-" + std::to_string(positions[last]));
    }
    return text;
}

std::vector<std::uint8_t> parse_bit_string(std::string_view what, std::string_view text)
{
    const bool hexadecimal = is_hexadecimal(text);
    const std::string_view digits = text.substr(hexadecimal ? 2 : 0);
    if (digits.empty() ||
        digits.find_first_not_of(hexadecimal ? "0123456789abcdefABCDEF" : "01") !=
            std::string_view::npos) {
        refuse("{} is {} but must be bits such as 0110, or hexadecimal such as 0x6F",
               what,
               quote(text));
    }
    std::vector<std::uint8_t> bits;
    for (const char& digit : digits) {
        unsigned value = 0;
        std::from_chars(&digit, &digit + 1, value, 16);
        for (int bit = hexadecimal ? 3 : 0; bit >= 0; --bit) {
            bits.push_back((value >> bit) & 1U);
        }
    }
    return bits;
}

std::vector<std::uint8_t> parse_long_number(std::string_view what, std::string_view text)
{
    std::vector<std::uint8_t> bits;
    if (is_hexadecimal(text)) {
        bits = parse_bit_string(what, text);
    } else {
        for (std::uint64_t rest = parse_integer(what, text, 0, UINT64_MAX); rest != 0;
             rest >>= 1) {
            bits.insert(bits.begin(), rest & 1U);
        }
    }
    bits.erase(bits.begin(), std::find(bits.begin(), bits.end(), 1));
    return bits;
}

std::string format_hexadecimal(const std::vector<std::uint8_t>& digits)
{
    std::string text;
    unsigned value = 0;
    for (std::size_t at = 0; at < digits.size(); ++at) {
        value = 2 * value + digits[at];
        if ((digits.size() - 1 - at) % 4 == 0 && (value != 0 || !text.empty())) {
            text += "0123456789ABCDEF"[value];
            value = 0;
        }
    }
    return "0x" + (text.empty() ? "0" : text);
}

} // namespace gr::gcd
