// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/gcd/api.h>
#include <gnuradio/gcd/input_items.h>

#include <vector>

namespace gr::gcd {

//! The first \p count values as soft ones. Floats are not copied to the \p scratch.
GCD_API const float* to_soft(std::vector<float>& scratch,
                             const input_items& in,
                             std::size_t count,
                             int positive_means);

//! The first \p count values of hard input, as packed_bits.h holds bits.
void to_words(std::uint64_t* words, const input_items& in, std::size_t count);

} // namespace gr::gcd
