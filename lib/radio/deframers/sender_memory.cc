// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/deframers/sender_memory.h"

#include "core/support/errors.h"

#include <algorithm>

namespace gr::gcd::radio {

void check_sender(bit_span sender, std::size_t bytes)
{
    if (sender.count > 64 || (sender.count > 0 && sender.first >= 8 * bytes)) {
        refuse("sender is {} bits from bit {} but must be at most 64, and start within "
               "{} bytes",
               sender.count,
               sender.first,
               bytes);
    }
}

std::uint64_t value_of(bit_span span, const std::vector<std::uint8_t>& bytes)
{
    std::uint64_t value = 0;
    for (std::size_t bit = span.first; bit < span.first + span.count; ++bit) {
        const unsigned byte = bit / 8 < bytes.size() ? bytes[bit / 8] : 0;
        value = value << 1 | (byte >> (7 - bit % 8) & 1);
    }
    return value;
}

void sender_memory::add(std::uint64_t sender, double time)
{
    if (d_heard.size() == capacity && !has(sender)) {
        const auto is_earlier = [](const auto& a, const auto& b) {
            return a.second < b.second;
        };
        d_heard.erase(std::min_element(d_heard.begin(), d_heard.end(), is_earlier));
    }
    d_heard[sender] = time;
}

void sender_memory::forget_before(double time)
{
    const auto is_old = [=](const auto& each) { return each.second < time; };
    d_heard.erase(std::remove_if(d_heard.begin(), d_heard.end(), is_old), d_heard.end());
}

} // namespace gr::gcd::radio
