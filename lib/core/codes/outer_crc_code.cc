// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/codes/outer_crc_code.h"

#include "core/support/errors.h"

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

flat_code outer_crc_code::composed() const
{
    flat_code flat = flatten(d_inner);
    const gf2_matrix added = d_check.checks(k());
    const gf2_matrix& earlier = flat.outer_checks;
    gf2_matrix checks(earlier.rows() + added.rows(), earlier.columns());
    std::copy(earlier.row(0), earlier.row(earlier.rows()), checks.row(0));
    for (std::size_t row = 0; row < added.rows(); ++row) {
        for_each_one(added.row(row), added.row_words(), [&](std::size_t bit) {
            checks.flip(earlier.rows() + row, flat.payload[bit]);
        });
    }
    flat.outer_checks = std::move(checks);
    flat.outer_values.insert(
        flat.outer_values.end(), d_constant.begin(), d_constant.end());
    flat.dimension -= added.rows();
    return flat;
}

} // namespace gr::gcd
