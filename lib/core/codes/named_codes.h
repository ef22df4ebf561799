// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/gcd/code.h>

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

// The codes of particular systems, in the order of sending.
namespace gr::gcd::named {

//! \p n is 56 or 112. \p address is added to the parity field.
code::sptr mode_s(std::size_t n, std::uint32_t address, const std::string& spec);
//! (174,77): the LDPC code with its CRC-14.
code::sptr ft8(const std::string& spec);
//! \p offset_word is A, B, C, C', D or E.
code::sptr rds(std::string_view offset_word, const std::string& spec);
//! \p n is 63, or 64 with the bit that follows.
code::sptr p25_nid(std::size_t n, const std::string& spec);
//! \p n is 63, or 64 with the filler bit.
code::sptr ccsds_telecommand(std::size_t n, const std::string& spec);
//! The length field of GomSpace's AX100 and U482C: 12 parity bits, then the payload.
code::sptr ax100_golay(const std::string& spec);

} // namespace gr::gcd::named
