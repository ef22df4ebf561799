// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/gcd/api.h>

#include <cstddef>
#include <cstdint>
#include <string_view>
#include <vector>

namespace gr::gcd {

/*!
 * The first \p length bits of a whitening sequence, in the order of sending. \p text is
 * "pn9", "cc11xx", "si446x" or "ccsds", or at least that many bits, in binary or
 * hexadecimal.
 */
GCD_API std::vector<std::uint8_t> whitening_sequence(std::string_view text,
                                                     std::size_t length);

} // namespace gr::gcd
