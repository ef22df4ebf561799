// SPDX-License-Identifier: GPL-3.0-or-later
#include "support/text_values.h"

#include "support/errors.h"

#include <boost/algorithm/string/case_conv.hpp>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <iomanip>
#include <limits>
#include <locale>
#include <sstream>

namespace gr::gcd {
namespace {

constexpr std::string_view blanks = " \t\r\n";
constexpr std::string_view list_marks = " \t\r\n,;/[](){}";

//! A stream that ignores the user's locale. libc++ has no from_chars() for double.
std::stringstream& plain_stream(std::string_view content)
{
    thread_local std::stringstream stream = [] {
        std::stringstream made;
        made.imbue(std::locale::classic());
        return made;
    }();
    stream.clear();
    stream.str(std::string(content));
    return stream;
}

std::optional<std::uint64_t> to_integer(std::string_view text)
{
    const bool hexadecimal = text.substr(0, 2) == "0x" || text.substr(0, 2) == "0X";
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

//! The length of the "name=" that \p text starts with, or 0.
std::size_t name_length(std::string_view text)
{
    const std::size_t end = text.find_first_not_of(
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_- \t");
    return end != std::string_view::npos && text[end] == '=' ? end + 1 : 0;
}

//! Takes the value in double quotes off the front of \p text.
std::string take_quoted(std::string_view& text)
{
    std::string value;
    for (std::size_t at = 1; at < text.size(); ++at) {
        if (text[at] != '"') {
            value += text[at];
        } else if (text.substr(at, 2) == "\"\"") {
            value += text[++at];
        } else if (at + 1 == text.size() || text[at + 1] == ',') {
            text.remove_prefix(std::min(at + 2, text.size()));
            return value;
        } else {
            break;
        }
    }
    refuse("{} needs a closing quote at the end of the value", quote(text));
}

std::string take_value(std::string_view& text)
{
    if (text.substr(0, 1) == "\"") {
        return take_quoted(text);
    }
    std::size_t end = text.find(',');
    while (end != std::string_view::npos && name_length(text.substr(end + 1)) == 0) {
        end = text.find(',', end + 1);
    }
    std::string value = trim(text.substr(0, end));
    text.remove_prefix(end == std::string_view::npos ? text.size() : end + 1);
    return value;
}

} // namespace

std::string trim(std::string_view text)
{
    const std::size_t first = text.find_first_not_of(blanks);
    if (first == std::string_view::npos) {
        return {};
    }
    return std::string(text.substr(first, text.find_last_not_of(blanks) + 1 - first));
}

std::optional<double> to_number(std::string_view text)
{
    // Some libraries' streams would also take hexadecimal, "inf" and "nan".
    if (text.find_first_not_of("0123456789+-.eE") != std::string_view::npos) {
        return std::nullopt;
    }
    std::stringstream& stream = plain_stream(text);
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
    return text.find_first_not_of(std::string(list_marks) + "0123456789-") ==
           std::string_view::npos;
}

std::vector<std::size_t> parse_integer_list(std::string_view what,
                                            std::string_view text,
                                            std::uint64_t lowest,
                                            std::uint64_t highest)
{
    const std::string entry = "an entry of " + std::string(what);
    std::vector<std::size_t> values;
    std::size_t at = text.find_first_not_of(list_marks);
    while (at != std::string_view::npos) {
        const std::size_t end = text.find_first_of(list_marks, at);
        values.push_back(
            parse_integer(entry, text.substr(at, end - at), lowest, highest));
        at = text.find_first_not_of(list_marks, end);
    }
    return values;
}

std::string format_number(double value)
{
    for (int digits = std::numeric_limits<double>::digits10;; ++digits) {
        std::stringstream& stream = plain_stream("");
        stream << std::setprecision(digits) << value;
        std::string text = stream.str();
        if (digits == std::numeric_limits<double>::max_digits10 ||
            to_number(text) == value) {
            return text;
        }
    }
}

argument_list split_arguments(std::string_view text)
{
    argument_list arguments;
    while (!text.empty() && name_length(text) == 0) {
        const std::size_t end = std::min(text.find(','), text.size());
        arguments.words.push_back(trim(text.substr(0, end)));
        text.remove_prefix(std::min(end + 1, text.size()));
    }
    while (!text.empty()) {
        const std::size_t length = name_length(text);
        if (length == 0) {
            refuse("expected name=value but found {}", quote(text));
        }
        std::string name = trim(text.substr(0, length - 1));
        std::replace(name.begin(), name.end(), '-', '_');
        for (const auto& earlier : arguments.named) {
            if (earlier.first == name) {
                refuse("{} is given twice", quote(name));
            }
        }
        text.remove_prefix(length);
        arguments.named.emplace_back(name, take_value(text));
    }
    return arguments;
}

} // namespace gr::gcd
