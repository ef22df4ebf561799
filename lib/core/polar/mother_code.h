// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/codes/core_code.h"
#include "core/kernels/bit_selection.h"
#include "core/kernels/selection.h"
#include "core/polar/polar_layout.h"

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

namespace gr::gcd {

//! A polar code whose length is a power of two, in natural order.
class mother_code : public core_code
{
public:
    //! At most 32 CRC bits and, without delays, 32 parity bits; all positions distinct.
    mother_code(polar_layout layout, std::string spec);

    std::size_t n() const override { return d_layout.length; }
    std::size_t k() const override { return d_layout.payload_positions.size(); }
    std::string spec() const override { return d_spec; }
    bool is_polar() const override { return true; }
    std::size_t crc_length() const override { return d_layout.crc_bits.size(); }
    std::string crc_polynomial() const override { return d_layout.crc_polynomial; }
    void encode(const std::uint8_t* payload,
                std::size_t frames,
                std::uint8_t* codewords) const override;

    //! Packed: the positions of u that hold a payload, CRC or parity bit.
    const std::vector<std::uint64_t>& unfrozen() const { return d_unfrozen; }
    //! The same without the parity bits: those that a search must decide.
    const std::vector<std::uint64_t>& open_bits() const { return d_open_bits; }
    bool is_convolved() const { return !d_layout.delays.empty(); }
    //! The CRC on the codeword: each row times x is zero.
    const gf2_matrix& crc_checks() const { return d_crc_checks; }
    //! The parity bits as checks on u: each row times u is zero.
    const gf2_matrix& parity_checks() const { return d_parity_checks; }

    //! What a \p constant on the CRC bits adds to a codeword. Bits are one per byte.
    std::vector<std::uint8_t>
    offset_of_crc(const std::vector<std::uint8_t>& constant) const;

    void extract_payload(const std::uint64_t* word, std::uint8_t* payload) const override;
    //! The weight of the lightest unfrozen row of the transform.
    std::size_t promised_distance() const override;
    //! \p checks on the payload's bits, as the same checks on the codeword.
    gf2_matrix on_codeword(const gf2_matrix& checks) const;

private:
    //! From the packed payload and CRC to the codeword, one bit per byte.
    void finish(std::uint64_t* word, std::uint8_t* codeword) const;
    void make_systematic(std::uint64_t* word) const;

    const bit_kernels& d_kernels = default_bit_kernels();
    polar_layout d_layout;
    std::string d_spec;
    std::vector<std::uint64_t> d_unfrozen;
    std::vector<std::uint64_t> d_open_bits;
    bit_selection d_payload;
    gf2_matrix d_crc_on_message;
    gf2_matrix d_crc_checks;
    gf2_matrix d_parity_checks;
};

} // namespace gr::gcd
