// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/codes/crc.h"
#include "core/codes/derived_code.h"

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

namespace gr::gcd {

//! What each position of u holds, in x = u * F^(m). The rest are frozen to zero.
struct polar_layout {
    std::size_t length = 0;
    //! Where payload bit i goes. Any order.
    std::vector<std::uint32_t> payload_positions;
    //! Sums of payload positions, checked once the search has ended.
    std::vector<derived_bit> crc_bits;
    std::string crc_polynomial;
    //! Sums of earlier positions, which every path satisfies.
    std::vector<derived_bit> parity_bits;
    //! Payload and CRC appear in x, not in u. Rules out parity_bits.
    bool systematic = false;
    //! Unless empty, u is the payload in its positions, summed over these delays and 0.
    std::vector<std::size_t> delays;
};

//! A payload followed by its CRC, with bit i of the two at positions[i].
polar_layout lay_out(std::size_t length,
                     const std::vector<std::uint32_t>& positions,
                     const crc& check);

//! Makes \p layout, which has no CRC, that of a PAC code with these \p delays beside 0.
void convolve(polar_layout& layout, const std::vector<std::size_t>& delays);

} // namespace gr::gcd
