// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "codes/gf2_matrix.h"

#include <gnuradio/gcd/code.h>

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

namespace gr::gcd {

//! A code given by matrices: codeword = payload * generator() + offset().
class linear_code : public code
{
public:
    //! k independent rows of n.
    const gf2_matrix& generator() const;
    //! n - k rows of n. Column check_positions()[r] has its only one in row r.
    const gf2_matrix& parity_check() const;
    const std::vector<std::uint32_t>& check_positions() const;
    //! The other k positions, ascending.
    const std::vector<std::uint32_t>& information_positions() const;
    //! The packed codeword of the zero payload: zero unless the code is masked.
    const std::vector<std::uint64_t>& offset() const;
    //! A proven lower bound on the minimum distance; 1 if nothing is known.
    std::size_t distance_bound() const;

    //! The k payload bytes of a packed codeword. Runs once per frame; allocates nothing.
    void extract_payload(const std::uint64_t* codeword, std::uint8_t* payload) const;
};

} // namespace gr::gcd
