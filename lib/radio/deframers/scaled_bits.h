// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <vector>

namespace gr::gcd::radio {

//! Soft bits of any scale as LLRs. The noise is estimated from their own spread.
struct scaled_bits {
    scaled_bits(const float* soft, std::size_t count);

    std::vector<float> llrs;
    //! They gather around two levels, as noise does not. Only then is a repair tried.
    bool has_open_eye = false;
};

} // namespace gr::gcd::radio
