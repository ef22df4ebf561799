// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/gcd/api.h>
#include <gnuradio/gcd/code.h>

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

// New codes from any code. Positions are those of the codeword, counted from 0. The
// result's spec() is the code's with one more step. All throw std::invalid_argument for
// bad values.
namespace gr::gcd {

/*!
 * Keeps the payloads whose codewords are at \p positions as that of the zero payload, and
 * does not send those bits. In a systematic code that leaves out the payload bits there.
 */
GCD_API code::sptr shorten(const code::sptr& whole,
                           const std::vector<std::size_t>& positions);
//! Does not send the bits at \p positions.
GCD_API code::sptr puncture(const code::sptr& whole,
                            const std::vector<std::size_t>& positions);
//! Adds n \p bits, one per byte, to every codeword, as an offset word or whitening.
GCD_API code::sptr with_offset(const code::sptr& plain,
                               const std::vector<std::uint8_t>& bits);
//! Ends the payload with a \p crc of the rest, such as "crc16,init=0xFFFF".
GCD_API code::sptr with_crc(const code::sptr& inner, const std::string& crc);
//! The same codewords, with payload bit i standing at positions[i].
GCD_API code::sptr with_payload_at(const code::sptr& any,
                                   const std::vector<std::size_t>& positions);
//! Sends the bits in another order: "triangular" (TS 38.212, 5.4.1.3) or "random".
GCD_API code::sptr with_interleaver(const code::sptr& any, const std::string& name);
//! Any \p steps as a spec ends in them, such as "puncture=0-3,whitening=pn9".
GCD_API code::sptr with_steps(const code::sptr& any, const std::string& steps);

} // namespace gr::gcd
