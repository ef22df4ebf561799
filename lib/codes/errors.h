// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <sstream>
#include <stdexcept>
#include <string>
#include <string_view>

namespace gr::gcd {

//! Throws std::invalid_argument with the parts as its message.
template <typename... Parts>
[[noreturn]] void refuse(const Parts&... parts)
{
    std::ostringstream message;
    (message << ... << parts);
    throw std::invalid_argument(message.str());
}

//! Hands \p message to the program's warning_handler.
void warn(const std::string& message);

//! Users' text for a message: in quotes, on one line, valid UTF-8 and not too long.
std::string quote(std::string_view text);

} // namespace gr::gcd
