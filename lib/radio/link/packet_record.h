// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <vector>

// Version 1 of packets over frames, as docs/radio-link.md describes it. A record holds no
// zero and stands between two, so it is found wherever frames begin and whichever are
// lost.
namespace gr::gcd::radio {

constexpr std::size_t largest_packet = 65535;

struct packet_record {
    std::uint32_t position; //!< the bytes that were sent before it, modulo 2^32
    std::uint32_t session;  //!< drawn at random by each sender
    std::uint32_t number;   //!< the packets that came before it, modulo 2^32
    const std::uint8_t* packet;
    std::size_t size; //!< 0 in idle fill, which only tells the counts
};

void append_record(const packet_record& record, std::vector<std::uint8_t>& stream);

//! Finds the records whose CRC passes, in the payloads of frames.
class record_finder
{
public:
    //! A record, and the bit of the input at which it began.
    using handler = std::function<void(const packet_record&, std::uint64_t)>;

    record_finder(std::size_t frame_bits, handler found);

    void feed(const std::uint8_t* bytes, std::size_t count);

    //! The bytes fed since the end of the last record.
    std::uint64_t bytes_without_record() const { return d_fed - d_fed_at_record; }

private:
    /*!
     * Unless frames are whole bytes, losing one shifts the bytes after it. So the input
     * is read at every shift that can occur.
     */
    struct reading {
        unsigned late_bits;
        std::vector<std::uint8_t> stuffed; //!< since the last zero
    };

    void end_record(const reading& ended);

    handler d_found;
    std::vector<reading> d_readings;
    std::vector<std::uint8_t> d_plain;
    unsigned d_latest_bytes = 0;
    std::uint64_t d_fed = 0;
    std::uint64_t d_fed_at_record = 0;
};

} // namespace gr::gcd::radio
