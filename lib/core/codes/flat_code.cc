// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/codes/flat_code.h"

#include "core/support/errors.h"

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

} // namespace

flat_code flatten(const code::sptr& any)
{
    const auto core = std::dynamic_pointer_cast<const core_code>(any);
    const auto composite = std::dynamic_pointer_cast<const composite_code>(any);
    if (!core && !composite) {
        refuse("a decoder needs a code from code::make(), from_parity_check() or "
               "from_generator()");
    }
    flat_code flat = core ? of_core(core) : composite->composed();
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
    // These words still satisfy the core's sparse checks, if it has any.
    guarantee promised;
    if (const auto sparse = dynamic_cast<const linear_code&>(core).promise().sparse) {
        const auto kept = std::make_shared<sparse_checks>(*sparse);
        kept->are_incomplete = true;
        promised.sparse = kept;
    }
    return linear_code::with_generator(to_matrix(words), whole.spec(), promised);
}

} // namespace gr::gcd
