// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/codes/crc.h"
#include "core/codes/flat_code.h"

#include <gnuradio/gcd/code.h>

#include <string>
#include <vector>

namespace gr::gcd {

//! An inner code whose payload ends in a CRC of the rest.
class outer_crc_code : public composite_code
{
public:
    //! Refuses a \p check that leaves no payload.
    outer_crc_code(code::sptr inner, crc check, std::string spec);

    std::size_t n() const override { return d_inner->n(); }
    std::size_t k() const override { return d_inner->k() - d_check.length(); }
    std::string spec() const override { return d_spec; }
    bool is_polar() const override { return d_inner->is_polar(); }
    std::size_t crc_length() const override
    {
        return d_inner->crc_length() + d_check.length();
    }
    std::string crc_polynomial() const override { return d_check.to_string(); }
    void encode(const std::uint8_t* payload,
                std::size_t frames,
                std::uint8_t* codewords) const override;
    flat_code composed() const override;

    const code::sptr& inner() const { return d_inner; }
    const crc& check() const { return d_check; }

private:
    code::sptr d_inner;
    crc d_check;
    std::string d_spec;
    std::vector<std::uint8_t> d_constant;
};

} // namespace gr::gcd
