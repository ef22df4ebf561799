// SPDX-License-Identifier: GPL-3.0-or-later
#include "codes/position_map.h"

#include "kernels/kernel_set.h"

#include <algorithm>
#include <cstring>
#include <functional>
#include <utility>

namespace gr::gcd {
namespace {

std::size_t leading_strides(const std::vector<std::uint32_t>& sources)
{
    std::size_t at = 0;
    while (at < sources.size() &&
           sources[at] == sources[at - at % accumulate_stride] + at % accumulate_stride) {
        ++at;
    }
    return at - at % accumulate_stride;
}

} // namespace

position_map::position_map(std::size_t inner_length,
                           std::vector<std::uint32_t> sources,
                           std::vector<std::uint8_t> offset)
    : d_sources(std::move(sources)),
      d_offset(std::move(offset)),
      d_sent_length(keeps_order() ? inner_length : d_sources.size()),
      d_strided(leading_strides(d_sources))
{
    if (std::count(d_offset.begin(), d_offset.end(), 1) == 0) {
        d_offset.clear();
    }
    std::vector<bool> taken(keeps_order() ? 0 : inner_length);
    for (const std::uint32_t source : d_sources) {
        d_repeats = d_repeats || taken[source];
        taken[source] = true;
    }
}

void position_map::transmit(const std::uint8_t* inner, std::uint8_t* sent) const
{
    const std::uint32_t* const sources = d_sources.data();
    if (keeps_order()) {
        std::copy_n(inner, d_sent_length, sent);
    }
    for (std::size_t at = 0, end = d_strided; at < end; at += accumulate_stride) {
        std::memcpy(sent + at, inner + sources[at], accumulate_stride);
    }
    for (std::size_t at = d_strided, end = d_sources.size(); at < end; ++at) {
        sent[at] = inner[sources[at]];
    }
    std::transform(
        d_offset.begin(), d_offset.end(), sent, sent, std::bit_xor<std::uint8_t>());
}

} // namespace gr::gcd
