// SPDX-License-Identifier: GPL-3.0-or-later
#include "nr/mapped_code.h"

#include "codes/linear_code.h"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <utility>

namespace gr::gcd {
namespace {

constexpr std::size_t stride = accumulate_stride;

float erased_if_nan(float soft) { return std::isnan(soft) ? 0 : soft; }

bool keeps_payloads_apart(const code& inner, const std::vector<std::uint32_t>& sent)
{
    const auto* const linear = dynamic_cast<const linear_code*>(&inner);
    if (linear == nullptr) {
        return true; // polar rate matching freezes a bit for each one that it leaves out
    }
    gf2_matrix seen(inner.k(), inner.n());
    for (const std::uint32_t position : sent) {
        for (std::size_t row = 0; row < seen.rows(); ++row) {
            if (seen.get(row, position) != linear->generator().get(row, position)) {
                seen.flip(row, position);
            }
        }
    }
    return reduce_rows(seen).pivots.size() == inner.k();
}

} // namespace

mapped_code::mapped_code(code::sptr inner, transmit_map map, std::string spec)
    : d_inner(std::move(inner)),
      d_map(std::move(map)),
      d_spec(std::move(spec)),
      d_kernels(*kernels_named("").frame),
      d_one_to_one(keeps_payloads_apart(*d_inner, d_map.sources))
{
    const std::vector<std::uint32_t>& sources = d_map.sources;
    d_map.mask.resize(sources.size());
    for (std::size_t at = 0; at + stride <= sources.size(); at += stride) {
        for (std::size_t bit = 0; bit < stride; ++bit) {
            if (sources[at + bit] != sources[at] + bit || d_map.mask[at + bit] != 0) {
                return;
            }
        }
        d_strided = at + stride;
    }
}

void mapped_code::encode(const std::uint8_t* payload,
                         std::size_t frames,
                         std::uint8_t* codewords) const
{
    thread_local std::vector<std::uint8_t> inner;
    inner.resize(d_inner->n());
    for (std::size_t frame = 0; frame < frames; ++frame) {
        d_inner->encode(payload + frame * k(), 1, inner.data());
        transmit(inner.data(), codewords + frame * n());
    }
}

void mapped_code::transmit(const std::uint8_t* inner, std::uint8_t* sent) const
{
    const std::uint32_t* const sources = d_map.sources.data();
    const std::uint8_t* const mask = d_map.mask.data();
    const std::size_t strided = d_strided;
    for (std::size_t at = 0; at < strided; at += stride) {
        std::memcpy(sent + at, inner + sources[at], stride);
    }
    for (std::size_t at = strided, end = d_map.sources.size(); at < end; ++at) {
        sent[at] = inner[sources[at]] ^ mask[at];
    }
}

void mapped_code::transmit(const float* inner, float* sent) const
{
    for (std::size_t at = 0; at < d_map.sources.size(); ++at) {
        sent[at] =
            d_map.mask[at] != 0 ? -inner[d_map.sources[at]] : inner[d_map.sources[at]];
    }
}

void mapped_code::recover(const float* soft, float* inner, int positive_means) const
{
    std::fill_n(inner, d_inner->n(), 0);
    d_kernels.accumulate(inner, soft, d_map.sources.data(), d_strided);
    for (std::size_t at = d_strided; at < d_map.sources.size(); ++at) {
        inner[d_map.sources[at]] +=
            erased_if_nan(d_map.mask[at] != 0 ? -soft[at] : soft[at]);
    }
    for (const std::uint32_t position : d_map.shortened) {
        inner[position] = positive_means == 1 ? -HUGE_VALF : HUGE_VALF;
    }
}

} // namespace gr::gcd
