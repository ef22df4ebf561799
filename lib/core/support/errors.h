// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/gcd/api.h>

#include <fmt/format.h>

#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>

namespace gr::gcd {

//! Throws std::invalid_argument with the fmt::format() of its arguments.
template <typename... Values>
[[noreturn]] void refuse(fmt::format_string<Values...> pattern, Values&&... values)
{
    throw std::invalid_argument(fmt::format(pattern, std::forward<Values>(values)...));
}

//! Hands \p message to the program's warning_handler.
void warn(const std::string& message);
//! Hands it to the program's performance handler.
void warn_of_slowness(const std::string& message);

//! Users' text for a message: in quotes, on one line, valid UTF-8 and not too long.
GCD_API std::string quote(std::string_view text);

} // namespace gr::gcd
