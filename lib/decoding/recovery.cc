// SPDX-License-Identifier: GPL-3.0-or-later
#include "decoding/recovery.h"

#include "codes/linear_code.h"

#include <algorithm>
#include <cmath>
#include <functional>

namespace gr::gcd {

recovery::recovery(const derived_code& code,
                   const kernel_set& kernels,
                   int positive_means)
    : d_code(code),
      d_kernels(*kernels.frame),
      d_inner_n(code.inner()->n()),
      d_signs(code.n(), 1),
      d_certain_one(positive_means == 1 ? HUGE_VALF : -HUGE_VALF)
{
    const derivation& map = code.map();
    std::transform(map.offset.begin(),
                   map.offset.end(),
                   d_signs.begin(),
                   [](std::uint8_t bit) { return bit != 0 ? -1.0F : 1.0F; });
    if (map.sources.size() == d_inner_n && !code.repeats() && code.strided() == 0) {
        d_places.resize(d_inner_n);
        for (std::uint32_t at = 0; at < d_inner_n; ++at) {
            d_places[map.sources[at]] = at;
        }
    }
    const std::vector<std::uint8_t> fixed = offset_of(*code.inner());
    for (const std::uint32_t position : map.known) {
        d_known_bits.push_back(fixed[position]);
    }
}

void recovery::to_inner(const float* soft, float* inner) const
{
    const derivation& map = d_code.map();
    const std::uint32_t* const sources = map.sources.data();
    const float* const signs = d_signs.data();
    const std::size_t n = d_signs.size();
    if (map.sources.empty()) {
        std::transform(soft, soft + n, signs, inner, std::multiplies<>());
        return;
    }
    // Scattered loads wait for the cache side by side, and scattered stores in turn.
    if (!d_places.empty() && map.offset.empty()) {
        std::transform(d_places.begin(), d_places.end(), inner, [=](std::uint32_t at) {
            return soft[at];
        });
        return;
    }
    std::fill_n(inner, d_inner_n, 0);
    d_kernels.accumulate(inner, soft, signs, sources, d_code.strided());
    if (d_code.repeats()) {
        for (std::size_t at = d_code.strided(); at < n; ++at) {
            inner[sources[at]] += std::isnan(soft[at]) ? 0 : soft[at] * signs[at];
        }
    } else {
        for (std::size_t at = d_code.strided(); at < n; ++at) {
            inner[sources[at]] = soft[at] * signs[at];
        }
    }
    for (std::size_t at = 0; at < map.known.size(); ++at) {
        inner[map.known[at]] = d_known_bits[at] != 0 ? d_certain_one : -d_certain_one;
    }
}

void recovery::to_outer(const float* inner, float* soft) const
{
    for (std::size_t at = 0; at < d_signs.size(); ++at) {
        soft[at] = inner[d_code.source_of(at)] * d_signs[at];
    }
}

bool recovery::keeps_known_bits(const std::uint8_t* inner) const
{
    const std::vector<std::uint32_t>& known = d_code.map().known;
    return std::equal(
        known.begin(),
        known.end(),
        d_known_bits.begin(),
        [=](std::uint32_t position, std::uint8_t bit) { return inner[position] == bit; });
}

} // namespace gr::gcd
