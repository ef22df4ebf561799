// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/link/packet_ledger.h"

#include <algorithm>

namespace gr::gcd::radio {
namespace {

//! Senders may take turns on one channel. One that is forgotten counts as new.
constexpr std::size_t most_senders = 64;

} // namespace

packet_ledger::entry packet_ledger::add(const packet_record& record, std::uint64_t bit)
{
    sender last{ record.session, 0, record.position, bit };
    const auto known =
        std::find_if(d_senders.begin(), d_senders.end(), [&](const sender& each) {
            return each.session == record.session;
        });
    if (known != d_senders.end()) {
        last = *known;
        // Both counts wrap, so a step of over half their range is one backwards.
        if (static_cast<std::int32_t>(record.number - last.next_number) < 0 ||
            (record.size == 0 && record.number == last.next_number &&
             static_cast<std::int32_t>(record.position - last.position) <= 0)) {
            return { true, 0, 0 };
        }
        d_senders.erase(known);
    }
    d_senders.push_front({ record.session,
                           record.number + (record.size > 0 ? 1U : 0U),
                           record.position,
                           bit });
    d_senders.resize(std::min(d_senders.size(), most_senders));

    const std::uint64_t bits_sent =
        std::uint64_t{ 8 } * (record.position - last.position);
    const std::uint64_t bits_lost = bits_sent - std::min(bits_sent, bit - last.bit);
    return { false, record.number - last.next_number, bits_lost / d_frame_bits };
}

} // namespace gr::gcd::radio
