// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/gcd/decoder.h>

#include <array>
#include <memory>
#include <string>

namespace gr::gcd::nr {

/*!
 * Two code blocks of equal length, one after the other, and a zero if n is odd
 * (TS 38.212, 5.2.1 and 6.3.1.5).
 */
class segmented_code : public code
{
public:
    segmented_code(std::array<code::sptr, 2> blocks, std::size_t n, std::string spec);

    std::size_t n() const override { return d_n; }
    std::size_t k() const override { return d_blocks[0]->k() + d_blocks[1]->k(); }
    std::string spec() const override { return d_spec; }
    bool is_polar() const override { return true; }
    std::size_t crc_length() const override { return 2 * d_blocks[0]->crc_length(); }
    std::string crc_polynomial() const override { return d_blocks[0]->crc_polynomial(); }
    void encode(const std::uint8_t* payload,
                std::size_t frames,
                std::uint8_t* codewords) const override;

    const std::array<code::sptr, 2>& blocks() const { return d_blocks; }

private:
    std::array<code::sptr, 2> d_blocks;
    std::size_t d_n;
    std::string d_spec;
};

//! A frame is ok if both blocks are. Its list holds the lightest pairs of their lists.
decoder::sptr make_segmented_decoder(std::shared_ptr<const segmented_code> code,
                                     std::array<decoder::sptr, 2> blocks);

} // namespace gr::gcd::nr
