// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <vector>

namespace gr::gcd {

/*!
 * Corrects a packed word of hard decisions in place, by the structure of its code. It
 * finds any codeword within the code's guaranteed radius, may find one beyond, and
 * returns false if it leaves none. Safe to call from several threads.
 */
using algebraic_decoder = std::function<bool(std::uint64_t* word)>;

//! Recursive decoding of the (u, u + v) construction.
algebraic_decoder reed_muller_decoder(std::size_t length, std::size_t order);
//! For the code of \p inner, which has \p length bits, with an even-parity bit after it.
algebraic_decoder with_parity_bit(algebraic_decoder inner, std::size_t length);
/*!
 * For the code of \p inner, which has \p length bits, of which only those at \p sent are
 * there. The \p punctured ones may be anything, and the rest are zero.
 */
algebraic_decoder restricted(algebraic_decoder inner,
                             std::size_t length,
                             std::vector<std::uint32_t> sent,
                             std::vector<std::uint32_t> punctured);

} // namespace gr::gcd
