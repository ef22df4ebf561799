// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/codes/flat_code.h"

#include <gnuradio/gcd/code.h>

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

namespace gr::gcd {

//! A bit that is the sum of other bits, such as a CRC bit.
struct derived_bit {
    std::uint32_t position = 0;
    std::vector<std::uint32_t> sources;
};

/*!
 * How a code comes from an inner one: a map of positions and an offset. That is all of
 * shortening, puncturing, repetition, interleaving, rate matching, frozen values, a CRC's
 * init and xorout, whitening and an RNTI.
 */
struct derivation {
    //! The inner position of each bit that is sent. Empty sends each once, in order.
    std::vector<std::uint32_t> sources;
    //! Inner positions that are not sent, being the same for every payload.
    std::vector<std::uint32_t> known{};
    //! Added to the bits that are sent. Empty, or one byte for each.
    std::vector<std::uint8_t> offset{};
    //! Bits of the inner payload that follow from the others, and so are not in ours.
    std::vector<derived_bit> tied{};
    //! False if so much is left out that two payloads are sent alike.
    bool one_to_one = true;

    //! Adds the offset that an \p inner word, one bit per byte, has once it is sent.
    void add_inner_offset(const std::vector<std::uint8_t>& inner);
};

class derived_code : public composite_code
{
public:
    derived_code(code::sptr inner, derivation map, std::string spec);

    std::size_t n() const override { return d_positions.sent_length(); }
    std::size_t k() const override { return d_k; }
    std::string spec() const override { return d_spec; }
    bool is_polar() const override { return d_inner->is_polar(); }
    std::size_t crc_length() const override { return d_inner->crc_length(); }
    std::string crc_polynomial() const override { return d_inner->crc_polynomial(); }
    void encode(const std::uint8_t* payload,
                std::size_t frames,
                std::uint8_t* codewords) const override;
    flat_code composed() const override;

    const code::sptr& inner() const { return d_inner; }
    derivation map() const;
    const position_map& positions() const { return d_positions; }
    //! \p sums of the inner payload's bits, as sums of ours.
    gf2_matrix on_payload(gf2_matrix sums) const;

private:
    code::sptr d_inner;
    derivation d_map; //!< its sources and offset have moved to d_positions
    std::string d_spec;
    position_map d_positions;
    std::size_t d_k;
    std::vector<std::uint32_t> d_carried; //!< the inner payload bits that are not tied
};

//! The positions below \p n that are not \p listed, ascending.
std::vector<std::uint32_t> other_positions(const std::vector<std::uint32_t>& listed,
                                           std::size_t n);

//! \p inner itself if \p map changes nothing and \p spec is its own.
code::sptr derive(const code::sptr& inner, derivation map, const std::string& spec);

} // namespace gr::gcd
