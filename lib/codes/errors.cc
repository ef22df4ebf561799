// SPDX-License-Identifier: GPL-3.0-or-later
#include "codes/errors.h"

#include <boost/locale/utf.hpp>

namespace gr::gcd {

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
