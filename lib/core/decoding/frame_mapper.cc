// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/decoding/frame_mapper.h"

#include <algorithm>

namespace gr::gcd {

frame_mapper::frame_mapper(const flat_code& code, const decoder_options& options)
    : d_code(code),
      d_kernels(kernels_named(options.kernels)),
      d_block_length(code.block_length()),
      d_certain_one(options.positive_means == 1 ? certainty : -certainty),
      d_known(code.known.begin(), code.known.end()),
      d_core_word(code.core_length),
      d_core_payload(code.outer_checks.columns()),
      d_sent(code.sent.sent_length()),
      d_packed(words_for(std::max(d_sent.size(), d_core_payload.size())))
{
    if (code.cores.size() == 1 && code.payload.size() == code.cores[0]->k()) {
        d_sole_core = code.cores[0].get();
    }
}

void frame_mapper::recover(const float* soft, float* core) const
{
    d_code.sent.recover(soft, core, *d_kernels.frame);
    for (const auto& [position, bit] : d_known) {
        core[position] = bit != 0 ? d_certain_one : -d_certain_one;
    }
}

bool frame_mapper::keeps_known_bits(const block_words& words) const
{
    return std::all_of(d_known.begin(), d_known.end(), [&](const auto& known) {
        const std::size_t index = known.first / d_block_length;
        return index == words.size() || // the padding
               get_bit(words[index], known.first % d_block_length) == (known.second != 0);
    });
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
    if (d_code.sent.is_identity()) {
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

void frame_mapper::write_soft_bits(const frame_job& found, float* soft_bits) const
{
    if (d_code.sent.is_identity()) {
        std::copy_n(found.blocks[0].best.soft_bits.data(), d_block_length, soft_bits);
        return;
    }
    for (std::size_t at = 0; at < d_sent.size(); ++at) {
        const std::size_t source = d_code.sent.source_of(at);
        const std::size_t index = source < d_block_length ? 0 : source / d_block_length;
        const bool is_padding = index == found.blocks.size();
        soft_bits[at] =
            (d_code.sent.offset_at(at) != 0 ? -1.0F : 1.0F) *
            (is_padding
                 ? -d_certain_one
                 : found.blocks[index].best.soft_bits[source - index * d_block_length]);
    }
}

} // namespace gr::gcd
