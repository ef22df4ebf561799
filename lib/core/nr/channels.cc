// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/nr/channels.h"

#include "core/codes/interleavers.h"
#include "core/codes/joined_code.h"
#include "core/codes/linear_code.h"
#include "core/nr/blind_dci.h"
#include "core/nr/rate_matching.h"
#include "core/nr/tables.h"
#include "core/polar/construction.h"
#include "core/polar/mother_code.h"
#include "core/support/errors.h"

#include <algorithm>

namespace gr::gcd::nr {
namespace {

using positions = std::vector<std::uint32_t>;

constexpr std::size_t longest_block = 8192;
constexpr std::size_t uplink_exponent = 10;
constexpr std::size_t downlink_exponent = 9;

//! The \p count most reliable positions that \p matching leaves, the least of them first.
positions most_reliable(const rate_matching& matching, std::size_t count, std::size_t e)
{
    if (e > longest_block) {
        refuse("a code block has E = {} bits but TS 38.212, 5.4.1 allows at most {}",
               e,
               longest_block);
    }
    const positions usable =
        matching.usable(reliability_order("5g", matching.mother_length()));
    if (count > usable.size()) {
        refuse("a code block has K + n_PC = {} bits with its CRC, which E = {} cannot "
               "carry: TS 38.212, 5.3.1 needs K + n_PC <= E",
               count,
               e);
    }
    return { usable.end() - static_cast<std::ptrdiff_t>(count), usable.end() };
}

//! Freezes payload bits \p first to \p end - 1, which are known to be zero.
void freeze_payload(polar_layout& layout, std::size_t first, std::size_t end)
{
    positions& payload = layout.payload_positions;
    payload.erase(payload.begin() + static_cast<std::ptrdiff_t>(first),
                  payload.begin() + static_cast<std::ptrdiff_t>(end));
}

//! \p crc_mask is added to the CRC, with its highest bit on the first of 24.
code::sptr assemble(polar_layout layout,
                    derivation map,
                    const std::string& spec,
                    std::uint32_t crc_mask = 0)
{
    const auto mother = std::make_shared<mother_code>(std::move(layout), spec);
    std::vector<std::uint8_t> constant;
    for (int bit = 23; bit >= 0; --bit) {
        constant.push_back((crc_mask >> bit) & 1U);
    }
    map.add_inner_offset(mother->offset_of_crc(constant));
    return derive(mother, std::move(map), spec);
}

//! 5.3.3.3 and 5.4.3
code::sptr make_small_block(std::size_t e, std::size_t a, const std::string& spec)
{
    gf2_matrix generator(a, small_block_basis.size());
    for (std::size_t bit = 0; bit < generator.columns(); ++bit) {
        for (std::size_t row = 0; row < a; ++row) {
            if (((small_block_basis.at(bit) >> (10 - row)) & 1U) != 0) {
                generator.flip(row, bit);
            }
        }
    }
    const code::sptr whole = linear_code::with_generator(generator, spec);
    derivation map;
    for (std::size_t bit = 0; bit < e; ++bit) {
        map.sources.push_back(bit % generator.columns());
    }
    map.one_to_one =
        e >= generator.columns() ||
        reduce_rows(linear_part_of(*whole, { map.sources.begin(), map.sources.end() }))
                .pivots.size() == a;
    return derive(whole, std::move(map), spec);
}

//! 5.3.1.2: takes the three parity-check positions out of \p chosen.
positions take_parity_positions(positions& chosen, bool one_of_minimum_weight)
{
    positions parity(chosen.begin(), chosen.begin() + 3);
    if (one_of_minimum_weight) {
        // Among the K most reliable; of equal row weights, the most reliable.
        parity.back() = *std::min_element(
            chosen.rbegin(), chosen.rend() - 3, [](std::uint32_t a, std::uint32_t b) {
                return __builtin_popcount(a) < __builtin_popcount(b);
            });
    }
    for (const std::uint32_t position : parity) {
        chosen.erase(std::find(chosen.begin(), chosen.end(), position));
    }
    return parity;
}

//! 6.3.1.3.1 and 6.3.1.4.1: one block of \p a bits, the first \p fillers of them zero.
code::sptr
make_uci_block(std::size_t e, std::size_t a, std::size_t fillers, const std::string& spec)
{
    const bool has_parity = a <= 19;
    const crc check = crc::parse(has_parity ? "crc6" : "crc11");
    const std::size_t k = a + check.length();
    const rate_matching matching(k, e, uplink_exponent);
    positions chosen = most_reliable(matching, k + (has_parity ? 3 : 0), e);
    const positions parity =
        has_parity ? take_parity_positions(chosen, e - k + 3 > 192) : positions();
    std::sort(chosen.begin(), chosen.end());

    polar_layout layout = lay_out(matching.mother_length(), chosen, check);
    freeze_payload(layout, 0, fillers);
    for (const std::uint32_t position : parity) {
        // 5.3.1.2: the cyclic register of five cells sums every fifth earlier bit.
        derived_bit& bit = layout.parity_bits.emplace_back(derived_bit{ position, {} });
        std::copy_if(chosen.begin(),
                     chosen.end(),
                     std::back_inserter(bit.sources),
                     [=](std::uint32_t source) {
                         return source < position && source % 5 == position % 5;
                     });
    }
    derivation map = matching.map();
    std::vector<std::uint32_t> interleaved = triangular_order(map.sources.size());
    for (std::uint32_t& position : interleaved) {
        position = map.sources[position];
    }
    map.sources = std::move(interleaved);
    return assemble(std::move(layout), std::move(map), spec);
}

//! 5.3.1.1 and 5.3.1.2: \p a bits and their CRC24C, through the input interleaver.
polar_layout downlink_layout(const rate_matching& matching, std::size_t e, std::size_t a)
{
    const crc check = crc::parse("crc24c");
    const std::size_t k = a + check.length();
    positions chosen = most_reliable(matching, k, e);
    std::sort(chosen.begin(), chosen.end());

    const std::size_t unused = input_interleaver.size() - k;
    positions by_bit(k);
    auto next = chosen.begin();
    for (const std::size_t bit : input_interleaver) {
        if (bit >= unused) {
            by_bit[bit - unused] = *next++;
        }
    }
    return lay_out(matching.mother_length(), by_bit, check);
}

} // namespace

code::sptr make_uci(std::size_t e, std::size_t a, const std::string& spec)
{
    if (a < 3 || a > 1706) {
        refuse("A is {} but UCI has 3 to 1706 bits here: TS 38.212, 5.2.1 allows no "
               "more, and the 1- and 2-bit codes of 5.3.3 depend on the modulation",
               a);
    }
    if (a <= 11) {
        return make_small_block(e, a, spec);
    }
    // 6.3.1.2.1
    if (a < 1013 && (a < 360 || e < 1088)) {
        return make_uci_block(e, a, 0, spec);
    }
    const std::size_t per_block = (a + 1) / 2;
    return std::make_shared<joined_code>(
        std::array{ make_uci_block(e / 2, per_block, a % 2, spec),
                    make_uci_block(e / 2, per_block, 0, spec) },
        e,
        spec);
}

code::sptr make_dci(std::size_t e,
                    std::size_t a,
                    std::optional<std::uint16_t> rnti,
                    const std::string& spec)
{
    if (a > 140) {
        refuse("A is {} but DCI has at most 140 bits: the interleaver of TS 38.212, "
               "5.3.1.1 takes 164 with the CRC",
               a);
    }
    const std::size_t padded = std::max(a, shortest_dci);
    const rate_matching matching(padded + 24, e, downlink_exponent);
    polar_layout layout = downlink_layout(matching, e, padded);
    freeze_payload(layout, a, padded);

    // 7.3.2: the leading ones and the RNTI each add a constant to the CRC.
    const std::uint32_t mask =
        dci_crc(std::vector<std::uint8_t>(a).data(), a) ^ rnti.value_or(0);
    code::sptr masked = assemble(layout, matching.map(), spec, mask);
    if (rnti) {
        return masked;
    }
    const std::size_t unmasked = layout.crc_bits.size() - rnti_bits;
    for (std::size_t bit = unmasked; bit < layout.crc_bits.size(); ++bit) {
        layout.payload_positions.push_back(layout.crc_bits[bit].position);
    }
    layout.crc_bits.resize(unmasked);
    return std::make_shared<blind_dci_code>(masked,
                                            assemble(layout, matching.map(), spec, mask));
}

code::sptr make_bch(const std::string& spec)
{
    constexpr std::size_t a = 32;
    constexpr std::size_t e = 864;
    const rate_matching matching(a + 24, e, downlink_exponent);
    return assemble(downlink_layout(matching, e, a), matching.map(), spec);
}

} // namespace gr::gcd::nr
