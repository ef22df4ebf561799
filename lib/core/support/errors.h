// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/gcd/api.h>

#include <sstream>
#include <stdexcept>
#include <string>
#include <string_view>

namespace gr::gcd {

//! \p pattern with each {} replaced by the next of the \p values.
template <typename... Values>
std::string format(std::string_view pattern, const Values&... values)
{
    std::ostringstream text;
    [[maybe_unused]] const auto put = [&](const auto& value) {
        const std::size_t gap = pattern.find("{}");
        text << pattern.substr(0, gap) << value;
        pattern.remove_prefix(gap + 2);
    };
    (put(values), ...);
    text << pattern;
    return text.str();
}

//! Throws std::invalid_argument with the format() of its arguments.
template <typename... Values>
[[noreturn]] void refuse(std::string_view pattern, const Values&... values)
{
    throw std::invalid_argument(gcd::format(pattern, values...));
}

//! Hands \p message to the program's warning_handler.
void warn(const std::string& message);
//! Hands it to the program's performance handler.
void warn_of_slowness(const std::string& message);

//! Users' text for a message: in quotes, on one line, valid UTF-8 and not too long.
GCD_API std::string quote(std::string_view text);

} // namespace gr::gcd
