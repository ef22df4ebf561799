// SPDX-License-Identifier: GPL-3.0-or-later
#include "decoding/frame_mapper.h"

#include <algorithm>
#include <functional>

namespace gr::gcd {

frame_mapper::frame_mapper(const flat_code& code, const decoder_options& options)
    : d_code(code),
      d_kernels(kernels_named(options.kernels)),
      d_block_length(code.block_length()),
      d_is_identity(code.sent.keeps_order() && code.sent.offset().empty()),
      d_certain_one(options.positive_means == 1 ? certainty : -certainty),
      d_known_masks(code.cores.size(), d_block_length),
      d_known_bits(d_known_masks),
      d_core_word(code.core_length),
      d_core_payload(code.outer_checks.columns()),
      d_sent(code.sent.sent_length()),
      d_packed(words_for(std::max(d_sent.size(), d_core_payload.size())))
{
    if (code.cores.size() == 1 && code.payload.size() == code.cores[0]->k()) {
        d_sole_core = code.cores[0].get();
    }
    const position_map& map = code.sent;
    for (std::size_t at = 0; at < d_sent.size(); ++at) {
        d_signs.push_back(map.offset_at(at) != 0 ? -1 : 1);
    }
    if (map.sources().size() == code.core_length && !map.repeats() &&
        map.strided() == 0 && map.offset().empty()) {
        d_places.resize(code.core_length);
        for (std::uint32_t at = 0; at < d_places.size(); ++at) {
            d_places[map.source_of(at)] = at;
        }
    }
    for (const auto& [position, bit] : code.known) {
        d_known_values.emplace_back(position, bit != 0 ? d_certain_one : -d_certain_one);
        if (const std::size_t index = position / d_block_length;
            index < code.cores.size()) {
            d_known_masks.flip(index, position % d_block_length);
            if (bit != 0) {
                d_known_bits.flip(index, position % d_block_length);
            }
        }
    }
}

void frame_mapper::recover(const float* soft, float* core) const
{
    const position_map& map = d_code.sent;
    const std::uint32_t* const sources = map.sources().data();
    const float* const signs = d_signs.data();
    const std::size_t n = d_signs.size();
    if (map.keeps_order()) {
        std::transform(soft, soft + n, signs, core, std::multiplies<>());
        return;
    }
    // A CPU overlaps scattered loads, but makes scattered stores one after the other.
    if (!d_places.empty()) {
        std::transform(d_places.begin(), d_places.end(), core, [=](std::uint32_t at) {
            return soft[at];
        });
        return;
    }
    std::fill_n(core, d_code.core_length, 0);
    d_kernels.frame->accumulate(core, soft, signs, sources, map.strided());
    if (map.repeats()) {
        for (std::size_t at = map.strided(); at < n; ++at) {
            core[sources[at]] += std::isnan(soft[at]) ? 0 : soft[at] * signs[at];
        }
    } else {
        for (std::size_t at = map.strided(); at < n; ++at) {
            core[sources[at]] = soft[at] * signs[at];
        }
    }
    for (const auto& [position, value] : d_known_values) {
        core[position] = value;
    }
}

bool frame_mapper::keeps_known_bits(const block_words& words) const
{
    std::uint64_t differences = 0;
    for (std::size_t index = 0; index < words.size(); ++index) {
        for (std::size_t at = 0; at < d_known_masks.row_words(); ++at) {
            differences |= (words[index][at] ^ d_known_bits.row(index)[at]) &
                           d_known_masks.row(index)[at];
        }
    }
    return differences == 0;
}

bool frame_mapper::passes_outer_crc(const block_words& words)
{
    const gf2_matrix& checks = d_code.outer_checks;
    if (d_code.has_outer_crc()) {
        d_kernels.bits->pack(d_packed.data(), core_payload(words), checks.columns());
    }
    for (std::size_t row = 0; row < checks.rows(); ++row) {
        if (dot(checks.row(row), d_packed.data(), checks.row_words()) !=
            (d_code.outer_values[row] != 0)) {
            return false;
        }
    }
    return true;
}

const std::uint8_t* frame_mapper::core_payload(const block_words& words)
{
    d_code.cores[0]->extract_payload(words[0], d_core_payload.data());
    if (words.size() > 1) {
        d_code.cores[1]->extract_payload(words[1], &d_core_payload[d_code.cores[0]->k()]);
    }
    return d_core_payload.data();
}

void frame_mapper::gather_payload(const block_words& words, std::uint8_t* payload)
{
    const std::vector<std::uint32_t>& places = d_code.payload;
    const std::uint8_t* const core = core_payload(words);
    if (places.back() + 1 == places.size()) {
        std::copy_n(core, places.size(), payload);
    } else {
        std::transform(places.begin(), places.end(), payload, [=](std::uint32_t at) {
            return core[at];
        });
    }
}

void frame_mapper::write_codeword(const block_words& words, std::uint8_t* codeword)
{
    if (d_is_identity) {
        return d_kernels.bits->unpack(codeword, words[0], d_block_length);
    }
    for (std::size_t index = 0; index < words.size(); ++index) {
        d_kernels.bits->unpack(
            &d_core_word[index * d_block_length], words[index], d_block_length);
    }
    d_code.sent.transmit(d_core_word.data(), codeword);
}

const std::uint64_t* frame_mapper::sent_word(const block_words& words)
{
    write_codeword(words, d_sent.data());
    d_kernels.bits->pack(d_packed.data(), d_sent.data(), d_sent.size());
    return d_packed.data();
}

void frame_mapper::write_soft_bits(const reading& found, float* soft_bits) const
{
    if (d_is_identity) {
        std::copy_n(found.blocks[0].best.soft_bits.data(), d_block_length, soft_bits);
        return;
    }
    for (std::size_t at = 0; at < d_signs.size(); ++at) {
        const std::size_t source = d_code.sent.source_of(at);
        const std::size_t index = source < d_block_length ? 0 : source / d_block_length;
        const bool is_padding = index == found.blocks.size();
        soft_bits[at] =
            d_signs[at] *
            (is_padding
                 ? -d_certain_one
                 : found.blocks[index].best.soft_bits[source - index * d_block_length]);
    }
}

} // namespace gr::gcd
