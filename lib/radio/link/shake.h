// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <string_view>
#include <vector>

namespace gr::gcd::radio {

/*!
 * The first \p count bits of SHAKE-128 (FIPS 202) of a \p text under 168 bytes, most
 * significant first, with a 0 as +1 and a 1 as -1. It serves as a fixed random sequence.
 */
std::vector<float> shake_signs(std::string_view text, std::size_t count);

} // namespace gr::gcd::radio
