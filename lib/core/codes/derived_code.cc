// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/codes/derived_code.h"

#include "core/support/errors.h"

#include <algorithm>
#include <utility>

namespace gr::gcd {

void derivation::add_inner_offset(const std::vector<std::uint8_t>& inner)
{
    offset.resize(sources.empty() ? inner.size() : sources.size());
    for (std::size_t at = 0; at < offset.size(); ++at) {
        offset[at] ^= inner[sources.empty() ? at : sources[at]];
    }
}

derived_code::derived_code(code::sptr inner, derivation map, std::string spec)
    : d_inner(std::move(inner)),
      d_map(std::move(map)),
      d_spec(std::move(spec)),
      d_positions(d_inner->n(), std::move(d_map.sources), std::move(d_map.offset)),
      d_k(d_inner->k() - d_map.tied.size())
{
    std::vector<std::uint32_t> tied;
    for (const derived_bit& bit : d_map.tied) {
        tied.push_back(bit.position);
    }
    d_carried = other_positions(tied, tied.empty() ? 0 : d_inner->k());
}

derivation derived_code::map() const
{
    derivation whole = d_map;
    whole.sources = d_positions.sources();
    whole.offset = d_positions.offset();
    return whole;
}

void derived_code::encode(const std::uint8_t* payload,
                          std::size_t frames,
                          std::uint8_t* codewords) const
{
    std::vector<std::uint8_t> word(d_inner->n());
    std::vector<std::uint8_t> whole(d_carried.empty() ? 0 : d_inner->k());
    for (std::size_t frame = 0; frame < frames; ++frame, payload += d_k) {
        for (std::size_t bit = 0; bit < d_carried.size(); ++bit) {
            whole[d_carried[bit]] = payload[bit];
        }
        for (const derived_bit& bit : d_map.tied) {
            whole[bit.position] = 0;
            for (const std::uint32_t source : bit.sources) {
                whole[bit.position] ^= whole[source];
            }
        }
        d_inner->encode(whole.empty() ? payload : whole.data(), 1, word.data());
        d_positions.transmit(word.data(), codewords + frame * n());
    }
}

flat_code derived_code::composed() const
{
    flat_code flat = flatten(d_inner);
    const std::vector<std::uint8_t> fixed = offset_of(*d_inner);
    for (const std::uint32_t position : d_map.known) {
        flat.known[flat.sent.source_of(position)] =
            fixed[position] ^ flat.sent.offset_at(position);
    }
    std::vector<std::uint32_t> sources(n());
    std::vector<std::uint8_t> offset(n());
    for (std::size_t bit = 0; bit < n(); ++bit) {
        const std::uint32_t inner = d_positions.source_of(bit);
        sources[bit] = flat.sent.source_of(inner);
        offset[bit] = flat.sent.offset_at(inner) ^ d_positions.offset_at(bit);
    }
    if (flat.sent.keeps_order() && d_positions.keeps_order()) {
        sources.clear();
    }
    flat.sent = position_map(flat.core_length, std::move(sources), std::move(offset));

    for (std::size_t bit = 0; bit < d_carried.size(); ++bit) {
        flat.payload[bit] = flat.payload[d_carried[bit]];
    }
    flat.dimension -= d_map.tied.size();
    flat.is_one_to_one = flat.is_one_to_one && d_map.one_to_one;
    return flat;
}

gf2_matrix derived_code::on_payload(gf2_matrix sums) const
{
    if (d_carried.empty()) {
        return sums;
    }
    gf2_matrix result(sums.rows(), d_k);
    for (std::size_t row = 0; row < sums.rows(); ++row) {
        for (const derived_bit& bit : d_map.tied) {
            for (std::size_t at = 0;
                 sums.get(row, bit.position) && at < bit.sources.size();
                 ++at) {
                sums.flip(row, bit.sources[at]);
            }
        }
        for (std::size_t bit = 0; bit < d_k; ++bit) {
            if (sums.get(row, d_carried[bit])) {
                result.flip(row, bit);
            }
        }
    }
    return result;
}

std::vector<std::uint32_t> other_positions(const std::vector<std::uint32_t>& listed,
                                           std::size_t n)
{
    std::vector<bool> is_listed(n);
    for (const std::uint32_t position : listed) {
        if (position >= n || is_listed[position]) {
            refuse("position {} is listed{}, but each of 0 to {} may appear once",
                   position,
                   position < n ? " twice" : "",
                   n - 1);
        }
        is_listed[position] = true;
    }
    std::vector<std::uint32_t> rest;
    for (std::size_t position = 0; position < n; ++position) {
        if (!is_listed[position]) {
            rest.push_back(position);
        }
    }
    return rest;
}

code::sptr derive(const code::sptr& inner, derivation map, const std::string& spec)
{
    auto derived = std::make_shared<derived_code>(inner, std::move(map), spec);
    return derived->positions().is_identity() && inner->spec() == spec ? inner : derived;
}

} // namespace gr::gcd
