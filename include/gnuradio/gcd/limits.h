// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>

//! Sizes past which a request is refused, before anything large is allocated.
namespace gr::gcd::limits {

constexpr std::size_t linear_length = 4096;
constexpr std::size_t polar_length = 65536;
constexpr std::size_t crc_code_length = 65536;
constexpr std::size_t polar_crc_length = 32;
constexpr std::size_t linear_list_size = 65536;
constexpr std::size_t polar_list_size = 256;
constexpr std::size_t parallel_bits = 12;
constexpr std::size_t threads = 1024;
//! Largest K that exhaustive search accepts.
constexpr std::size_t exhaustive_dimension = 26;
constexpr std::size_t code_file_bytes = std::size_t{ 256 } << 20;
//! Bits or soft values in one PDU.
constexpr std::size_t pdu_items = std::size_t{ 1 } << 24;
//! Memory of one decoder's search. On reaching it the best so far is returned.
constexpr std::size_t search_bytes = std::size_t{ 256 } << 20;

} // namespace gr::gcd::limits
