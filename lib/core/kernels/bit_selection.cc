// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/kernels/bit_selection.h"

#include "core/kernels/packed_bits.h"
#include "core/kernels/selection.h"

#include <algorithm>
#include <utility>

namespace gr::gcd {

bit_selection::bit_selection(std::vector<std::uint32_t> positions)
    : d_positions(std::move(positions)), d_kernels(&default_bit_kernels())
{
    if (!d_positions.empty() && std::is_sorted(d_positions.begin(), d_positions.end())) {
        d_masks.resize(words_for(d_positions.back() + 1));
        for (const std::uint32_t position : d_positions) {
            flip_bit(d_masks.data(), position);
        }
    }
}

void bit_selection::gather_one_by_one(std::uint8_t* bytes,
                                      const std::uint64_t* words) const
{
    for (const std::uint32_t position : d_positions) {
        *bytes++ = static_cast<std::uint8_t>(get_bit(words, position));
    }
}

void bit_selection::scatter(std::uint64_t* words, const std::uint8_t* bytes) const
{
    if (!d_masks.empty()) {
        return d_kernels->scatter(words, bytes, d_masks.data(), d_positions.size());
    }
    for (const std::uint32_t position : d_positions) {
        words[position / 64] |= std::uint64_t{ *bytes++ & 1U } << (position % 64);
    }
}

} // namespace gr::gcd
