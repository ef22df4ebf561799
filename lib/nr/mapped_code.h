// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernels/selection.h"
#include "nr/rate_matching.h"

#include <gnuradio/gcd/decoder.h>

#include <memory>
#include <string>
#include <vector>

namespace gr::gcd {

//! An inner code whose bits are reordered, repeated, left out or masked on their way.
class mapped_code : public code
{
public:
    mapped_code(code::sptr inner, transmit_map map, std::string spec);

    std::size_t n() const override { return d_map.sources.size(); }
    std::size_t k() const override { return d_inner->k(); }
    std::string spec() const override { return d_spec; }
    bool is_polar() const override { return d_inner->is_polar(); }
    std::size_t crc_length() const override { return d_inner->crc_length(); }
    std::string crc_polynomial() const override { return d_inner->crc_polynomial(); }
    void encode(const std::uint8_t* payload,
                std::size_t frames,
                std::uint8_t* codewords) const override;

    const code::sptr& inner() const { return d_inner; }

    //! False if so much is left out that two payloads are sent alike.
    bool is_one_to_one() const { return d_one_to_one; }

    //! One inner codeword to the n bits that are sent.
    void transmit(const std::uint8_t* inner, std::uint8_t* sent) const;
    //! The same for LLRs.
    void transmit(const float* inner, float* sent) const;
    //! Rate recovery: n soft values to the inner code's.
    void recover(const float* soft, float* inner, int positive_means) const;

private:
    code::sptr d_inner;
    transmit_map d_map;
    std::string d_spec;
    const frame_kernels& d_kernels;
    bool d_one_to_one;
    //! The leading bits that move in whole unmasked strides, as sub-blocks do.
    std::size_t d_strided = 0;
};

//! Puts rate recovery in front of a decoder of the inner code.
decoder::sptr make_mapped_decoder(std::shared_ptr<const mapped_code> code,
                                  decoder::sptr inner);

} // namespace gr::gcd
