// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/gcd/api.h>

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

// Values typed by users. Each parse_* refuses bad text, and calls the value \p what.
namespace gr::gcd {

std::string trim(std::string_view text);

//! A finite decimal number, whatever the locale.
std::optional<double> to_number(std::string_view text);

//! Decimal, 0x hexadecimal, or a whole number such as 1e5.
std::uint64_t parse_integer(std::string_view what,
                            std::string_view text,
                            std::uint64_t lowest,
                            std::uint64_t highest);

double
parse_number(std::string_view what, std::string_view text, double lowest, double highest);

bool parse_switch(std::string_view what, std::string_view text);

//! Whether \p text holds only numbers and what may stand between them in a list.
bool is_integer_list(std::string_view text);

//! "1/2/3", "1 2 3", "[1, 2, 3]" and the like.
std::vector<std::size_t> parse_integer_list(std::string_view what,
                                            std::string_view text,
                                            std::uint64_t lowest,
                                            std::uint64_t highest);

//! The same, with ranges such as "0-7/12".
std::vector<std::size_t>
parse_positions(std::string_view what, std::string_view text, std::size_t end);
std::string format_positions(const std::vector<std::size_t>& positions);

//! A whole number of any size, hexadecimal if long, as its binary digits from the
//! first 1.
std::vector<std::uint8_t> parse_long_number(std::string_view what, std::string_view text);
//! The digits of "0110", or four for each of "0x6", leading zeros included.
GCD_API std::vector<std::uint8_t> parse_bit_string(std::string_view what,
                                                   std::string_view text);
//! Binary \p digits as "0x1F", without leading zeros.
std::string format_hexadecimal(const std::vector<std::uint8_t>& digits);

} // namespace gr::gcd
