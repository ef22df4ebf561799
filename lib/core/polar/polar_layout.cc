// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/polar/polar_layout.h"

#include "core/polar/transforms.h"

#include <algorithm>
#include <utility>

namespace gr::gcd {

void convolve(polar_layout& layout, const std::vector<std::size_t>& delays)
{
    if (delays.empty()) {
        return;
    }
    layout.delays = delays;
    std::vector<std::uint64_t> inverse(words_for(layout.length));
    inverse[0] = 1;
    remove_delayed(inverse.data(), layout.length, delays);
    const std::uint32_t first = *std::min_element(layout.payload_positions.begin(),
                                                  layout.payload_positions.end());
    for (const std::uint32_t position :
         other_positions(layout.payload_positions, layout.length)) {
        derived_bit bit{ position, {} };
        for (std::uint32_t source = first; source < position; ++source) {
            if (get_bit(inverse.data(), position - source)) {
                bit.sources.push_back(source);
            }
        }
        if (!bit.sources.empty()) {
            layout.parity_bits.push_back(std::move(bit));
        }
    }
}

polar_layout
lay_out(std::size_t length, const std::vector<std::uint32_t>& positions, const crc& check)
{
    const std::size_t payload_bits = positions.size() - check.length();
    polar_layout layout;
    layout.length = length;
    layout.crc_polynomial = check.to_string();
    layout.payload_positions.assign(positions.data(), positions.data() + payload_bits);
    const gf2_matrix checks = check.checks(payload_bits);
    for (std::size_t row = 0; row < checks.rows(); ++row) {
        derived_bit& bit = layout.crc_bits.emplace_back(
            derived_bit{ positions[payload_bits + row], {} });
        for_each_one(checks.row(row), checks.row_words(), [&](std::size_t source) {
            if (source < payload_bits) {
                bit.sources.push_back(positions[source]);
            }
        });
    }
    return layout;
}

} // namespace gr::gcd
