// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/codes/position_map.h"

#include <algorithm>
#include <cmath>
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
      d_inner_length(inner_length),
      d_strided(leading_strides(d_sources))
{
    if (!d_offset.empty() &&
        std::memchr(d_offset.data(), 1, d_offset.size()) == nullptr) {
        d_offset.clear();
    }
    std::vector<bool> taken(keeps_order() ? 0 : inner_length);
    for (const std::uint32_t source : d_sources) {
        d_repeats = d_repeats || taken[source];
        taken[source] = true;
    }
    for (std::size_t at = 0; at < d_sources.size(); ++at) {
        d_signs.push_back(offset_at(at) != 0 ? -1 : 1);
    }
    if (d_sources.size() == inner_length && !d_repeats && d_strided == 0 &&
        d_offset.empty()) {
        d_places.resize(inner_length);
        for (std::uint32_t at = 0; at < inner_length; ++at) {
            d_places[d_sources[at]] = at;
        }
    }
}

void position_map::transmit(const std::uint8_t* inner, std::uint8_t* sent) const
{
    const std::uint32_t* const sources = d_sources.data();
    if (keeps_order()) {
        std::copy_n(inner, d_sent_length, sent);
    }
    // Loops this short would run at a speed that depends on where the linker puts them.
#pragma GCC unroll 8
    for (std::size_t at = 0, end = d_strided; at < end; at += accumulate_stride) {
        std::memcpy(sent + at, inner + sources[at], accumulate_stride);
    }
#pragma GCC unroll 8
    for (std::size_t at = d_strided, end = d_sources.size(); at < end; ++at) {
        sent[at] = inner[sources[at]];
    }
    std::transform(
        d_offset.begin(), d_offset.end(), sent, sent, std::bit_xor<std::uint8_t>());
}

void position_map::recover(const float* soft,
                           float* inner,
                           const frame_kernels& kernels) const
{
    const std::uint32_t* const sources = d_sources.data();
    const float* const signs = d_signs.data();
    const std::size_t n = d_signs.size();
    if (is_identity()) {
        std::copy_n(soft, d_sent_length, inner);
        return;
    }
    if (keeps_order()) {
        std::transform(d_offset.begin(),
                       d_offset.end(),
                       soft,
                       inner,
                       [](std::uint8_t bit, float value) {
                           return value * static_cast<float>(1 - 2 * bit);
                       });
        return;
    }
    // A CPU overlaps scattered loads, but makes scattered stores one after the other.
    if (!d_places.empty()) {
        std::transform(d_places.begin(), d_places.end(), inner, [=](std::uint32_t at) {
            return soft[at];
        });
        return;
    }
    std::fill_n(inner, d_inner_length, 0);
    kernels.accumulate(inner, soft, signs, sources, d_strided);
    if (d_repeats) {
        for (std::size_t at = d_strided; at < n; ++at) {
            inner[sources[at]] += std::isnan(soft[at]) ? 0 : soft[at] * signs[at];
        }
    } else {
        for (std::size_t at = d_strided; at < n; ++at) {
            inner[sources[at]] = soft[at] * signs[at];
        }
    }
}

} // namespace gr::gcd
