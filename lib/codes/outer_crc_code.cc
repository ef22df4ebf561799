// SPDX-License-Identifier: GPL-3.0-or-later
#include "codes/outer_crc_code.h"

#include "support/errors.h"

#include <algorithm>
#include <functional>
#include <utility>

namespace gr::gcd {

outer_crc_code::outer_crc_code(code::sptr inner, crc check, std::string spec)
    : d_inner(std::move(inner)), d_check(std::move(check)), d_spec(std::move(spec))
{
    if (d_check.length() >= d_inner->k()) {
        refuse("the CRC has {} bits, which leaves nothing of a payload of {}",
               d_check.length(),
               d_inner->k());
    }
    d_constant = d_check.constant(d_inner->k() - d_check.length());
}

void outer_crc_code::encode(const std::uint8_t* payload,
                            std::size_t frames,
                            std::uint8_t* codewords) const
{
    std::vector<std::uint8_t> whole(d_inner->k());
    for (std::size_t frame = 0; frame < frames; ++frame) {
        std::copy_n(payload + frame * k(), k(), whole.begin());
        d_check.append(whole.data(), k());
        std::uint8_t* const check = whole.data() + k();
        std::transform(d_constant.begin(),
                       d_constant.end(),
                       check,
                       check,
                       std::bit_xor<std::uint8_t>());
        d_inner->encode(whole.data(), 1, codewords + frame * n());
    }
}

} // namespace gr::gcd
