// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/codes/linear_code.h"

#include <cstddef>
#include <cstdint>

// The families of codes. Each refuses sizes that it does not have, and lists those it
// has. All but Reed-Muller send the payload first; cyclic codes start at the highest
// degree.
namespace gr::gcd::families {

struct member {
    gf2_matrix generator;
    guarantee promised{};
};

// These four return the whole code with n - k checks, from which one of length n is
// shortened: that of length \p parent, or if that is 0 the shortest that will do.

//! Plain, or extended if that is long enough.
member hamming(std::size_t n, std::size_t k, std::size_t parent);
member golay(std::size_t n, std::size_t k, std::size_t parent);
//! Primitive and narrow-sense, over the \p field polynomial or, for 0, the usual one.
bch_design
bch_of(std::size_t n, std::size_t k, std::size_t parent, std::uint32_t field = 0);
//! That of (n - 1, k), followed by an even-parity bit.
member
extended_bch(std::size_t n, std::size_t k, std::size_t parent, std::uint32_t field = 0);

//! The code of a \p design as a matrix, shortened to \p length unless that is 0.
member bch(const bch_design& design, std::size_t length = 0);

//! Payload bits multiply the monomials, by ascending degree.
member reed_muller(std::size_t n, std::size_t k);
//! [I P], with the same P for a seed on every platform.
member random(std::size_t n, std::size_t k, std::uint64_t seed);

} // namespace gr::gcd::families
