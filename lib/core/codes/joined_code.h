// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/codes/flat_code.h"

#include <algorithm>
#include <array>
#include <string>
#include <utility>

namespace gr::gcd {

//! Two blocks of equal length, one after the other, and a zero if n is odd. Each is a
//! core behind a map of positions, with no other step.
class joined_code : public composite_code
{
public:
    joined_code(std::array<code::sptr, 2> blocks, std::size_t n, std::string spec)
        : d_blocks(std::move(blocks)), d_n(n), d_spec(std::move(spec))
    {
    }

    std::size_t n() const override { return d_n; }
    std::size_t k() const override { return d_blocks[0]->k() + d_blocks[1]->k(); }
    std::string spec() const override { return d_spec; }
    bool is_polar() const override { return d_blocks[0]->is_polar(); }
    std::size_t crc_length() const override
    {
        return d_blocks[0]->crc_length() + d_blocks[1]->crc_length();
    }
    std::string crc_polynomial() const override { return d_blocks[0]->crc_polynomial(); }

    void encode(const std::uint8_t* payload,
                std::size_t frames,
                std::uint8_t* codewords) const override
    {
        for (std::size_t frame = 0; frame < frames; ++frame) {
            for (const code::sptr& part : d_blocks) {
                part->encode(payload, 1, codewords);
                payload += part->k();
                codewords += part->n();
            }
            codewords = std::fill_n(codewords, d_n % 2, 0);
        }
    }

    flat_code composed() const override;

private:
    std::array<code::sptr, 2> d_blocks;
    std::size_t d_n;
    std::string d_spec;
};

} // namespace gr::gcd
