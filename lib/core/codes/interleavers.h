// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>
#include <vector>

// Each gives the n positions of a codeword in the order in which they are sent.
namespace gr::gcd {

//! TS 38.212, 5.4.1.3: a triangle is written by rows and read by columns.
std::vector<std::uint32_t> triangular_order(std::size_t n);
//! A fixed shuffle. Stored simulation results rely on it.
std::vector<std::uint32_t> random_order(std::size_t n);
//! One of those by \p name. For "none" it is empty.
std::vector<std::uint32_t> interleaver_order(std::string_view name, std::size_t n);

} // namespace gr::gcd
