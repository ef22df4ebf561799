// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>
#include <string>
#include <vector>

// Lists of numbers in a spec: the value is the list itself, or the path of a file.
namespace gr::gcd {

std::vector<std::size_t>
read_numbers(const std::string& name, const std::string& value, std::size_t highest);

/*!
 * The \p count frozen positions of a polar code: as listed, or ascending from a mask or a
 * reliability order.
 */
std::vector<std::uint32_t>
read_frozen_set(const std::string& value, std::size_t length, std::size_t count);

//! Refuses a set that makes sense only as the information set, or as counted from 1.
void refuse_if_misread(const std::vector<std::uint32_t>& frozen, std::size_t length);

} // namespace gr::gcd
