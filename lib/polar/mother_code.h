// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "codes/crc.h"
#include "codes/derived_code.h"
#include "kernels/bit_selection.h"

#include <gnuradio/gcd/code.h>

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
    //! Sums of earlier positions, obeyed during the search.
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

//! Multiplies \p length packed bits by F^(m), which is its own inverse.
void polar_transform(std::uint64_t* words, std::size_t length);

//! Turns a parity check on u into the same check on x, and back.
void transform_check(std::uint64_t* words, std::size_t length);

//! A polar code whose length is a power of two, in natural order.
class mother_code : public code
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

    //! What adding a \p constant to the CRC bits adds to a codeword. Bits are one per
    //! byte.
    std::vector<std::uint8_t>
    offset_of_crc(const std::vector<std::uint8_t>& constant) const;

    //! The k payload bytes of a packed codeword, which is overwritten.
    void extract_payload(std::uint64_t* codeword, std::uint8_t* payload) const;

private:
    //! From the packed payload and CRC to the codeword, one bit per byte.
    void finish(std::uint64_t* word, std::uint8_t* codeword) const;
    void make_systematic(std::uint64_t* word) const;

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
