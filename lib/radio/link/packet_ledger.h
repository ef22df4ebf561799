// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "radio/link/packet_record.h"

#include <deque>

namespace gr::gcd::radio {

//! Tells from the records that arrive what did not.
class packet_ledger
{
public:
    struct entry {
        bool is_repeat;             //!< the record has been seen, or passed by
        std::uint32_t lost_packets; //!< since that sender's last record, or its start
        std::uint64_t lost_frames;  //!< since its last record
    };

    explicit packet_ledger(std::size_t frame_bits) : d_frame_bits(frame_bits) {}

    //! For a record that began at that \p bit of the input.
    entry add(const packet_record& record, std::uint64_t bit);

private:
    struct sender {
        std::uint32_t session;
        std::uint32_t next_number;
        std::uint32_t position; //!< of its last record
        std::uint64_t bit;
    };

    const std::size_t d_frame_bits;
    std::deque<sender> d_senders; //!< the one that was heard last comes first
};

} // namespace gr::gcd::radio
