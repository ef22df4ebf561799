// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/codes/joined_code.h"

#include <numeric>

namespace gr::gcd {

flat_code joined_code::composed() const
{
    flat_code flat = flatten(d_blocks[0]);
    const flat_code second = flatten(d_blocks[1]);
    const auto start = static_cast<std::uint32_t>(flat.core_length);
    flat.cores.push_back(second.cores[0]);
    flat.core_length += second.core_length + n() % 2;
    for (const auto& [position, bit] : second.known) {
        flat.known[start + position] = bit;
    }
    const std::size_t half = n() / 2;
    std::vector<std::uint32_t> sources(n(), 2 * start);
    for (std::size_t bit = 0; bit < half; ++bit) {
        sources[bit] = flat.sent.source_of(bit);
        sources[half + bit] = start + second.sent.source_of(bit);
    }
    flat.sent = position_map(flat.core_length, std::move(sources), offset_of(*this));
    flat.payload.resize(k());
    std::iota(flat.payload.begin(), flat.payload.end(), 0);
    flat.outer_checks = gf2_matrix(0, k());
    flat.dimension = k();
    return flat;
}

} // namespace gr::gcd
