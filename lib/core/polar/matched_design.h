// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/codes/derived_code.h"

#include <cstddef>
#include <cstdint>
#include <vector>

namespace gr::gcd {

//! Designs a polar code for the channel that it really sees, behind a map of positions.
class matched_design
{
public:
    //! For \p count unfrozen bits in a mother code of this \p length.
    matched_design(std::size_t length, const derivation& map, std::size_t count);

    //! The Es/N0 at which the best such code reaches a useful error rate.
    double useful_es_n0(bool has_crc) const;
    //! The best positions at that linear \p es_n0, the least reliable first.
    std::vector<std::uint32_t> choose(double es_n0) const;
    //! How many times the errors of the best positions SC makes on those \p chosen.
    double loss_of(const std::vector<std::uint32_t>& chosen, double es_n0) const;

private:
    std::vector<double> means_at(double es_n0) const;
    std::vector<std::uint32_t> best_of(const std::vector<double>& means) const;

    std::vector<double> d_copies; //!< how often each code bit is sent; infinite if known
    std::size_t d_count;
};

} // namespace gr::gcd
