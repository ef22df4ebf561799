// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "codes/algebraic_decoder.h"
#include "codes/crc.h"
#include "codes/gf2_matrix.h"

#include <cstddef>
#include <cstdint>

// The named codes. Each refuses sizes that it does not have, and lists those it has.
// All but Reed-Muller send the payload first; cyclic codes start at the highest degree.
namespace gr::gcd::families {

struct member {
    gf2_matrix generator;
    std::size_t distance_bound = 1;
    algebraic_decoder algebraic{}; //!< empty if the family has none
    std::string crc_polynomial{};
};

//! n = 2^m - 1, or 2^m for the extended code.
member hamming(std::size_t n, std::size_t k);
member golay(std::size_t n, std::size_t k);
//! Primitive and narrow-sense.
member bch(std::size_t n, std::size_t k);
//! bch(n - 1, k) followed by an even-parity bit.
member extended_bch(std::size_t n, std::size_t k);
//! Payload bits multiply the monomials, by ascending degree.
member reed_muller(std::size_t n, std::size_t k);
member crc_code(std::size_t n, std::size_t k, const crc& check);
//! [I P], with the same P for a seed on every platform.
member random(std::size_t n, std::size_t k, std::uint64_t seed);

} // namespace gr::gcd::families
