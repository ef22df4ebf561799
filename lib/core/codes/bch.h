// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/codes/algebraic_decoder.h"
#include "core/codes/crc.h"
#include "core/codes/galois_field.h"

#include <memory>
#include <optional>

namespace gr::gcd {

//! A binary cyclic code whose generator has the roots alpha^1 to alpha^(distance - 1).
struct bch_design {
    std::shared_ptr<const galois_field> field;
    std::size_t distance;
    std::vector<std::uint8_t> generator; //!< its binary digits, highest first
};

//! The code of so many \p checks. \p extra is 1 if the caller will add a parity bit,
//! which counts among them.
bch_design design_bch(std::uint32_t field, std::size_t checks, std::size_t extra = 0);

//! The design over any field of at least \p length elements but zero, if the polynomial
//! of \p check has one that corrects two errors or more.
std::optional<bch_design> recognise_bch(const crc& check, std::size_t length);

//! Berlekamp-Massey, for the code shortened to \p length bits. It heeds only the roots of
//! the design, though the generator may have more.
algebraic_decoder bch_decoder(const bch_design& design, std::size_t length);

} // namespace gr::gcd
