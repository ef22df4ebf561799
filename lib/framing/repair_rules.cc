// SPDX-License-Identifier: GPL-3.0-or-later
#include "framing/repair_rules.h"

#include "support/errors.h"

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

void sender_memory::add(std::uint64_t sender, double time)
{
    d_heard[sender] = time;
    if (d_heard.size() > capacity) {
        d_heard.erase(std::min_element(
            d_heard.begin(), d_heard.end(), [](const auto& a, const auto& b) {
                return a.second < b.second;
            }));
    }
}

void sender_memory::forget_before(double time)
{
    for (auto entry = d_heard.begin(); entry != d_heard.end();) {
        entry = entry->second < time ? d_heard.erase(entry) : std::next(entry);
    }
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
