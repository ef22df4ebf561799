// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/codes/derived_code.h"

#include <cstddef>
#include <cstdint>
#include <vector>

namespace gr::gcd::nr {

//! Rate matching of a polar block of K bits to E (TS 38.212, 5.3.1 and 5.4.1).
class rate_matching
{
public:
    //! \p largest_exponent is the standard's n_max.
    rate_matching(std::size_t k, std::size_t e, std::size_t largest_exponent);

    //! N
    std::size_t mother_length() const { return d_n; }
    //! Sub-block interleaving and bit selection (5.4.1.1, 5.4.1.2).
    derivation map() const;
    //! \p order without the positions that puncturing or shortening freezes (5.4.1.1).
    std::vector<std::uint32_t> usable(std::vector<std::uint32_t> order) const;

private:
    bool punctures() const;
    std::uint32_t interleaved(std::size_t index) const;

    std::size_t d_k;
    std::size_t d_e;
    std::size_t d_n;
};

} // namespace gr::gcd::nr
