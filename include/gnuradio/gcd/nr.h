// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/gcd/api.h>

#include <array>
#include <cstdint>

//! Between the 32 payload bits of "nr-bch" and what they say (TS 38.212, 7.1.1, 7.1.2).
namespace gr::gcd::nr {

struct bch_message {
    //! The BCCH-BCH message: one choice bit, then the MIB. One bit per byte.
    std::array<std::uint8_t, 24> mib{};
    unsigned sfn_lsb4 = 0; //!< the frame number modulo 16
    unsigned half_frame = 0;
    unsigned kssb_msb = 0;       //!< sent if l_max is 4 or 8
    unsigned ssb_index_msb3 = 0; //!< the SS block index divided by 8; sent if l_max is 64
};

using bch_payload = std::array<std::uint8_t, 32>;

/*!
 * \p cell_id is 0 to 1007, and \p l_max, the most SS blocks in a half frame, is 4, 8 or
 * 64. Both functions throw std::invalid_argument for a value out of range.
 */
GCD_API bch_payload pack_bch(const bch_message& message,
                             unsigned cell_id,
                             unsigned l_max);
GCD_API bch_message unpack_bch(const bch_payload& payload,
                               unsigned cell_id,
                               unsigned l_max);

} // namespace gr::gcd::nr
