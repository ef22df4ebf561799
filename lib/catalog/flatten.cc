// SPDX-License-Identifier: GPL-3.0-or-later
#include "catalog/flatten.h"

#include "codes/derived_code.h"
#include "codes/joined_code.h"
#include "codes/linear_code.h"
#include "codes/outer_crc_code.h"
#include "nr/blind_dci.h"
#include "support/errors.h"

#include <numeric>

namespace gr::gcd {
namespace {

flat_code of_core(const std::shared_ptr<const core_code>& core)
{
    flat_code flat{ { core }, core->n(), position_map(core->n(), {}, {}) };
    flat.payload.resize(core->k());
    std::iota(flat.payload.begin(), flat.payload.end(), 0);
    flat.outer_checks = gf2_matrix(0, core->k());
    flat.dimension = core->k();
    return flat;
}

void add_step(flat_code& flat, const derived_code& step)
{
    const derivation& map = step.map();
    const std::vector<std::uint8_t> fixed = offset_of(*step.inner());
    for (const std::uint32_t position : map.known) {
        flat.known[flat.sent.source_of(position)] =
            fixed[position] ^ flat.sent.offset_at(position);
    }
    std::vector<std::uint32_t> sources(step.n());
    std::vector<std::uint8_t> offset(step.n());
    for (std::size_t bit = 0; bit < step.n(); ++bit) {
        const std::uint32_t inner = step.positions().source_of(bit);
        sources[bit] = flat.sent.source_of(inner);
        offset[bit] = flat.sent.offset_at(inner) ^ step.positions().offset_at(bit);
    }
    if (flat.sent.keeps_order() && step.positions().keeps_order()) {
        sources.clear();
    }
    flat.sent = position_map(flat.core_length, std::move(sources), std::move(offset));

    for (std::size_t bit = 0; bit < step.carried().size(); ++bit) {
        flat.payload[bit] = flat.payload[step.carried()[bit]];
    }
    flat.dimension -= map.tied.size();
    flat.is_one_to_one = flat.is_one_to_one && map.one_to_one;
}

void add_step(flat_code& flat, const outer_crc_code& step)
{
    const gf2_matrix added = step.check().checks(step.k());
    const gf2_matrix& earlier = flat.outer_checks;
    gf2_matrix checks(earlier.rows() + added.rows(), earlier.columns());
    std::copy(earlier.row(0), earlier.row(earlier.rows()), checks.row(0));
    for (std::size_t row = 0; row < added.rows(); ++row) {
        for_each_one(added.row(row), added.row_words(), [&](std::size_t bit) {
            checks.flip(earlier.rows() + row, flat.payload[bit]);
        });
    }
    flat.outer_checks = std::move(checks);
    const std::vector<std::uint8_t> values = step.check().constant(step.k());
    flat.outer_values.insert(flat.outer_values.end(), values.begin(), values.end());
    flat.dimension -= added.rows();
}

//! Its blocks are rate-matched polar codes, with no further step.
flat_code of_two_blocks(const joined_code& joined)
{
    flat_code flat = flatten(joined.blocks()[0]);
    const flat_code second = flatten(joined.blocks()[1]);
    const auto start = static_cast<std::uint32_t>(flat.core_length);
    flat.cores.push_back(second.cores[0]);
    flat.core_length += second.core_length + joined.n() % 2;
    for (const auto& [position, bit] : second.known) {
        flat.known[start + position] = bit;
    }
    const std::size_t half = joined.n() / 2;
    std::vector<std::uint32_t> sources(joined.n(), 2 * start);
    for (std::size_t bit = 0; bit < half; ++bit) {
        sources[bit] = flat.sent.source_of(bit);
        sources[half + bit] = start + second.sent.source_of(bit);
    }
    flat.sent = position_map(flat.core_length, std::move(sources), offset_of(joined));
    flat.payload.resize(joined.k());
    std::iota(flat.payload.begin(), flat.payload.end(), 0);
    flat.outer_checks = gf2_matrix(0, joined.k());
    flat.dimension = joined.k();
    return flat;
}

flat_code composed(const code::sptr& any)
{
    if (const auto core = std::dynamic_pointer_cast<const core_code>(any)) {
        return of_core(core);
    }
    if (const auto* const joined = dynamic_cast<const joined_code*>(any.get())) {
        return of_two_blocks(*joined);
    }
    if (const auto* const derived = dynamic_cast<const derived_code*>(any.get())) {
        flat_code flat = flatten(derived->inner());
        add_step(flat, *derived);
        return flat;
    }
    if (const auto* const checked = dynamic_cast<const outer_crc_code*>(any.get())) {
        flat_code flat = flatten(checked->inner());
        add_step(flat, *checked);
        return flat;
    }
    if (const auto blind = std::dynamic_pointer_cast<const nr::blind_dci_code>(any)) {
        flat_code flat = flatten(blind->open());
        flat.rnti_of = [blind](const std::uint8_t* bits) { return blind->rnti_of(bits); };
        return flat;
    }
    refuse("a decoder needs a code from code::make(), from_parity_check() or "
           "from_generator()");
}

} // namespace

flat_code flatten(const code::sptr& any)
{
    flat_code flat = composed(any);
    flat.payload.resize(any->k()); // CRC bits and an RNTI come last
    flat.crc_length = any->crc_length();
    return flat;
}

linear_code::sptr fold_outer_crc(flat_code& flat, const code& whole)
{
    // The zero payload now has the core word of zeros.
    flat.sent = position_map(flat.core_length, flat.sent.sources(), offset_of(whole));
    std::fill(flat.outer_values.begin(), flat.outer_values.end(), 0);
    for (auto& each : flat.known) {
        each.second = 0;
    }

    const core_code& core = *flat.cores[0];
    check_linear_length(core.n());
    const bit_rows payloads =
        to_rows(null_space(reduce_rows(flat.outer_checks, pivots_from::right)).rows);
    bit_rows words(payloads.size(), std::vector<std::uint8_t>(core.n()));
    for (std::size_t row = 0; row < words.size(); ++row) {
        core.encode(payloads[row].data(), 1, words[row].data());
    }
    return linear_code::with_generator(to_matrix(words), whole.spec());
}

} // namespace gr::gcd
