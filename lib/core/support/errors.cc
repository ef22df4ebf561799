// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/support/errors.h"

#include <gnuradio/gcd/warnings.h>

#include <boost/locale/utf.hpp>

#include <iostream>
#include <mutex>
#include <utility>

namespace gr::gcd {
namespace {

std::mutex handlers_mutex;
warning_handler of_input;
warning_handler of_performance;

void say(const warning_handler& chosen, const std::string& message)
{
    std::unique_lock lock(handlers_mutex);
    const warning_handler handler = chosen;
    lock.unlock();
    if (handler) {
        handler(message);
    } else {
        std::cerr << "gr-gcd: warning: " + message + "\n";
    }
}

} // namespace

void set_warning_handler(warning_handler handler)
{
    const std::lock_guard lock(handlers_mutex);
    of_input = std::move(handler);
}

void set_performance_handler(warning_handler handler)
{
    const std::lock_guard lock(handlers_mutex);
    of_performance = std::move(handler);
}

void warn(const std::string& message) { say(of_input, message); }

void warn_of_slowness(const std::string& message) { say(of_performance, message); }

std::string quote(std::string_view text)
{
    namespace utf = boost::locale::utf;
    constexpr std::size_t longest = 300;
    std::string result = "'";
    const char* at = text.data();
    const char* const end = at + text.size();
    while (at != end && result.size() < longest) {
        const auto* start = at;
        const utf::code_point point = utf::utf_traits<char>::decode(at, end);
        if (point == utf::illegal || point == utf::incomplete || point < ' ') {
            result += '?';
            at = start + 1;
        } else {
            result.append(start, at);
        }
    }
    return result + (at == end ? "'" : "...'");
}

} // namespace gr::gcd
