// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/codes/crc.h"

#include <gnuradio/gcd/code.h>
#include <gnuradio/gcd/receiver_options.h>

#include <cstdint>
#include <optional>
#include <vector>

namespace gr::gcd::radio {

//! A packet_format that has been checked, with its texts as bits.
struct packet_layout {
    explicit packet_layout(const packet_format& given);

    //! The number of bytes before the CRC that this length \p field
    //! gives, if it is valid.
    std::optional<std::size_t> length_for(std::uint64_t field) const;
    //! The code of those bytes that the CRC covers.
    code::sptr code_for(std::size_t length) const;

    //! For each bit that the CRC covers, and each of its own, the checks that hold it.
    std::vector<std::uint64_t> columns_for(std::size_t length) const;
    //! Writes their CRC after the \p bits of those bytes, one per byte.
    void append_crc(std::uint8_t* bits, std::size_t length) const;
    //! Whether the \p bits of those bytes, one per byte, are followed by their CRC.
    bool passes_crc(const std::uint8_t* bits, std::size_t length) const;

    packet_format format;
    std::vector<std::uint8_t> sync;
    std::size_t sync_errors;
    crc check;
    std::size_t crc_bits;
    std::size_t header_bytes; //!< up to the length field's end
    std::size_t uncovered_bytes;
    std::vector<std::uint8_t> whitening;
};

} // namespace gr::gcd::radio
