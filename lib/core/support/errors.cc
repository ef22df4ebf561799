// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/support/errors.h"

#include <gnuradio/gcd/warnings.h>

#include <boost/locale/utf.hpp>

#include <iostream>
#include <mutex>
#include <utility>

namespace gr::gcd {
namespace {

//! Where the messages of one kind go. Any thread may use it.
class outlet
{
public:
    void set(warning_handler handler)
    {
        const std::lock_guard lock(d_mutex);
        d_handler = std::move(handler);
    }

    void say(const std::string& message)
    {
        std::unique_lock lock(d_mutex);
        const warning_handler handler = d_handler;
        lock.unlock();
        if (handler) {
            handler(message);
        } else {
            std::cerr << "gr-gcd: warning: " + message + "\n";
        }
    }

private:
    std::mutex d_mutex;
    warning_handler d_handler;
};

outlet of_input;
outlet of_performance;

} // namespace

void set_warning_handler(warning_handler handler) { of_input.set(std::move(handler)); }

void set_performance_handler(warning_handler handler)
{
    of_performance.set(std::move(handler));
}

void warn(const std::string& message) { of_input.say(message); }

void warn_of_slowness(const std::string& message) { of_performance.say(message); }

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
