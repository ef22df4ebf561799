// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/support/argument_list.h"

#include "core/support/errors.h"
#include "core/support/text_values.h"

#include <boost/algorithm/string/join.hpp>

#include <algorithm>

namespace gr::gcd {

namespace {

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

std::optional<std::string> argument_list::value_of(std::string_view name) const
{
    for (const auto& [given, value] : named) {
        if (given == name) {
            return value;
        }
    }
    return std::nullopt;
}

void argument_list::allow_only(const std::vector<std::string>& names,
                               std::string_view owner) const
{
    for (const auto& given : named) {
        if (std::find(names.begin(), names.end(), given.first) == names.end()) {
            refuse("{} is not an option of {}, which takes {}",
                   quote(given.first),
                   owner,
                   names.empty() ? "none" : boost::join(names, ", "));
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
