// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/deframers/repair_rules.h"

#include "core/support/errors.h"

#include <algorithm>

namespace gr::gcd::radio {

repair_rules::repair_rules(const repair_options& options,
                           double min_evidence,
                           double margin)
    : d_repairs(options.repair),
      d_min_evidence(options.min_evidence.value_or(min_evidence)),
      d_margin(options.new_sender_margin.value_or(margin))
{
    for (const auto& [name, bits] : { std::pair("min_evidence", d_min_evidence),
                                      std::pair("new_sender_margin", d_margin) }) {
        if (!std::isfinite(bits) || bits < 0) {
            refuse("{} is {} but must be a number of bits from 0 up", name, bits);
        }
    }
}

std::size_t sender_memory::place_of(std::uint64_t sender) const
{
    const auto is_before = [=](const entry& each) { return each.sender < sender; };
    return std::partition_point(d_heard.begin(), d_heard.end(), is_before) -
           d_heard.begin();
}

bool sender_memory::has(std::uint64_t sender) const
{
    const std::size_t place = place_of(sender);
    return place < d_heard.size() && d_heard[place].sender == sender;
}

void sender_memory::add(std::uint64_t sender, double time)
{
    if (has(sender)) {
        d_heard[place_of(sender)].time = time;
        return;
    }
    if (d_heard.size() == capacity) {
        d_heard.erase(std::min_element(
            d_heard.begin(), d_heard.end(), [](const entry& a, const entry& b) {
                return a.time < b.time;
            }));
    }
    d_heard.insert(d_heard.begin() + static_cast<std::ptrdiff_t>(place_of(sender)),
                   { sender, time });
}

void sender_memory::forget_before(double time)
{
    const auto is_old = [=](const entry& each) { return each.time < time; };
    d_heard.erase(std::remove_if(d_heard.begin(), d_heard.end(), is_old), d_heard.end());
}

void check_span(const char* name, bit_span span, std::size_t bytes)
{
    if (span.count > 64 || (span.count > 0 && span.first >= 8 * bytes)) {
        refuse("{} is {} bits from bit {} but must be at most 64, and start within {} "
               "bytes",
               name,
               span.count,
               span.first,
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

} // namespace gr::gcd::radio
