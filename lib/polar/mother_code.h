// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "codes/gf2_matrix.h"
#include "kernels/bit_selection.h"

#include <cstddef>
#include <cstdint>
#include <vector>

namespace gr::gcd {

//! A bit that is the sum of other bits, such as a CRC bit.
struct derived_bit {
    std::uint32_t position = 0;
    std::vector<std::uint32_t> sources;
    bool inverted = false;
};

//! What each position of u holds, in x = u * F^(m). The rest are frozen to zero.
struct polar_layout {
    std::size_t length = 0;
    //! Where payload bit i goes. Any order.
    std::vector<std::uint32_t> payload_positions;
    //! Sums of payload positions, checked once the search has ended.
    std::vector<derived_bit> crc_bits;
    //! Sums of earlier positions, obeyed during the search. In ascending order.
    std::vector<derived_bit> parity_bits;
    //! Payload and CRC appear in x, not in u. Rules out parity_bits.
    bool systematic = false;
};

//! Multiplies \p length packed bits by F^(m), which is its own inverse.
void polar_transform(std::uint64_t* words, std::size_t length);

//! A polar code whose length is a power of two, in natural order.
class mother_code
{
public:
    //! At most 64 derived bits. The caller has checked that positions are distinct.
    explicit mother_code(polar_layout layout);

    const polar_layout& layout() const { return d_layout; }
    std::size_t n() const { return d_layout.length; }
    std::size_t k() const { return d_layout.payload_positions.size(); }
    //! One byte per position of u: 1 where a payload, CRC or parity bit lies.
    const std::vector<std::uint8_t>& unfrozen() const { return d_unfrozen; }

    //! The CRC on the codeword: row r times x is bit r of crc_syndrome().
    const gf2_matrix& crc_checks() const { return d_crc_checks; }
    std::uint64_t crc_syndrome() const { return d_crc_syndrome; }

    //! k payload bytes to words_for(n) words of packed codeword.
    void encode(const std::uint8_t* payload, std::uint64_t* codeword) const;
    //! The k payload bytes of a packed codeword.
    void extract_payload(const std::uint64_t* codeword, std::uint8_t* payload) const;

private:
    void make_systematic(std::uint64_t* word) const;

    polar_layout d_layout;
    std::vector<std::uint8_t> d_unfrozen;
    std::vector<std::uint64_t> d_unfrozen_mask;
    bit_selection d_payload;
    gf2_matrix d_sources; //!< one row per CRC bit, then per parity bit
    gf2_matrix d_crc_checks;
    std::uint64_t d_crc_syndrome = 0;
};

} // namespace gr::gcd
