// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/codes/operations.h"

#include "core/codes/outer_crc_code.h"
#include "core/support/errors.h"

#include <gnuradio/gcd/limits.h>

#include <algorithm>
#include <functional>
#include <numeric>
#include <utility>

namespace gr::gcd::operations {
namespace {

std::vector<std::uint32_t> others(const positions& listed, std::size_t n)
{
    return other_positions({ listed.begin(), listed.end() }, n);
}

//! Whether the code has no search of its own, which a matrix would lose.
bool suits_a_matrix(const code& any)
{
    return !any.is_polar() && any.crc_length() == 0 && any.n() <= limits::linear_length &&
           is_one_to_one(any);
}

//! What is left of it if, of \p n positions, only those at \p sent are there.
guarantee promise_after(guarantee promised,
                        std::size_t n,
                        const std::vector<std::uint32_t>& sent,
                        const positions& punctured)
{
    promised.distance -= std::min(punctured.size(), promised.distance - 1);
    if (promised.algebraic) {
        promised.algebraic = restricted(std::move(promised.algebraic),
                                        n,
                                        sent,
                                        { punctured.begin(), punctured.end() });
    }
    if (promised.sparse) {
        promised.sparse = promised.sparse->restricted(sent, punctured);
    }
    return promised;
}

//! It outlasts an offset and an interleaver, but no other map.
guarantee promise_of(const code& any)
{
    if (const auto* const linear = dynamic_cast<const linear_code*>(&any)) {
        return linear->promise();
    }
    const auto* const derived = dynamic_cast<const derived_code*>(&any);
    if (derived == nullptr || derived->n() != derived->inner()->n() ||
        derived->positions().repeats()) {
        return {};
    }
    const guarantee inner = promise_of(*derived->inner());
    return derived->positions().keeps_order()
               ? inner
               : promise_after(inner, any.n(), derived->positions().sources(), {});
}

/*!
 * Row r is the payload bits that add up to bit at[r] of a codeword. Encoding every
 * payload bit would tell, but in a time that grows with the square of the length.
 */
gf2_matrix sums_at(const code& any, positions at)
{
    if (const auto* const linear = dynamic_cast<const linear_code*>(&any)) {
        return linear->sums_at(at);
    }
    if (const auto* const checked = dynamic_cast<const outer_crc_code*>(&any)) {
        return checked->check().on_payload(sums_at(*checked->inner(), std::move(at)));
    }
    if (const auto* const derived = dynamic_cast<const derived_code*>(&any)) {
        for (std::size_t& position : at) {
            position = derived->positions().source_of(position);
        }
        return derived->on_payload(sums_at(*derived->inner(), std::move(at)));
    }
    return transposed(linear_part_of(any, at));
}

//! \p map's linear part as a matrix of its own, under the offset that is left.
code::sptr absorbed(const code::sptr& whole,
                    derivation map,
                    const positions& punctured,
                    const std::string& spec)
{
    guarantee promised =
        promise_after(promise_of(*whole), whole->n(), map.sources, punctured);
    const derived_code plain(whole, std::move(map), spec);
    return derive(
        linear_code::with_generator(linear_part_of(plain), spec, std::move(promised)),
        { {}, {}, offset_of(plain) },
        spec);
}

} // namespace

code::sptr
shorten(const code::sptr& whole, const positions& left_out, const std::string& spec)
{
    derivation map{ others(left_out, whole->n()), { left_out.begin(), left_out.end() } };
    if (left_out.empty()) {
        return derive(whole, {}, spec);
    }
    // Each position left out is a check on the payload, which ties its first bit to the
    // rest.
    check_linear_length(left_out.size());
    const reduced_matrix ties = reduce_rows(sums_at(*whole, left_out));
    if (ties.pivots.size() == whole->k()) {
        refuse("shortening {} positions leaves nothing of a payload of {} bits",
               left_out.size(),
               whole->k());
    }
    for (std::size_t row = 0; row < ties.pivots.size(); ++row) {
        derived_bit& bit = map.tied.emplace_back(derived_bit{ ties.pivots[row], {} });
        for_each_one(ties.rows.row(row), ties.rows.row_words(), [&](std::size_t source) {
            if (source != bit.position) {
                bit.sources.push_back(source);
            }
        });
    }
    return suits_a_matrix(*whole) ? absorbed(whole, std::move(map), {}, spec)
                                  : derive(whole, std::move(map), spec);
}

code::sptr
puncture(const code::sptr& whole, const positions& left_out, const std::string& spec)
{
    derivation map{ others(left_out, whole->n()) };
    if (map.sources.size() < whole->k()) {
        refuse("puncturing {} positions leaves {} bits for a payload of {}",
               left_out.size(),
               map.sources.size(),
               whole->k());
    }
    if (whole->n() <= limits::linear_length) {
        const gf2_matrix sent =
            linear_part_of(*whole, { map.sources.begin(), map.sources.end() });
        map.one_to_one = reduce_rows(sent).pivots.size() == whole->k();
    }
    return map.one_to_one && suits_a_matrix(*whole)
               ? absorbed(whole, std::move(map), left_out, spec)
               : derive(whole, std::move(map), spec);
}

code::sptr add_offset(const code::sptr& plain,
                      std::vector<std::uint8_t> offset,
                      const std::string& spec)
{
    if (offset.size() != plain->n()) {
        refuse("the offset has {} bits but the code has {}", offset.size(), plain->n());
    }
    const auto* const derived = dynamic_cast<const derived_code*>(plain.get());
    derivation map = derived != nullptr ? derived->map() : derivation{};
    std::transform(map.offset.begin(),
                   map.offset.end(),
                   offset.begin(),
                   offset.begin(),
                   std::bit_xor<std::uint8_t>());
    map.offset = std::move(offset);
    return derive(derived != nullptr ? derived->inner() : plain, std::move(map), spec);
}

code::sptr
place_payload(const code::sptr& any, const positions& places, const std::string& spec)
{
    if (!suits_a_matrix(*any)) {
        refuse("payload needs a one-to-one code of up to {} bits with no CRC to check; "
               "for a polar code use systematic",
               limits::linear_length);
    }
    if (places.size() != any->k()) {
        refuse("payload lists {} positions but K is {}", places.size(), any->k());
    }
    // With those columns in front, the reduced generator is [I P].
    positions order = places;
    for (const std::uint32_t position : others(places, any->n())) {
        order.push_back(position);
    }
    const reduced_matrix reduced = reduce_rows(linear_part_of(*any, order));
    gf2_matrix generator(any->k(), any->n());
    for (std::size_t row = 0; row < generator.rows(); ++row) {
        if (reduced.pivots[row] != row) {
            refuse("the payload cannot stand there: position {} follows from those "
                   "listed before it",
                   places[row]);
        }
        for_each_one(reduced.rows.row(row), generator.row_words(), [&](std::size_t at) {
            generator.flip(row, order[at]);
        });
    }
    return derive(linear_code::with_generator(generator, spec, promise_of(*any)),
                  { {}, {}, offset_of(*any) },
                  spec);
}

code::sptr
crc_code(std::size_t k, const crc& check, const std::string& spec, std::size_t distance)
{
    const std::vector<std::uint8_t> constant = check.constant(k);
    derivation map{ {}, {}, std::vector<std::uint8_t>(k + constant.size()) };
    std::copy(constant.begin(), constant.end(), map.offset.data() + k);
    return derive(
        linear_code::with_polynomial(k, check, spec, distance), std::move(map), spec);
}

std::vector<std::pair<std::string, std::string>> describe_bch(const code& any)
{
    const guarantee promised = promise_of(any);
    const std::optional<bch_design>& design = promised.bch;
    if (!design) {
        return {};
    }
    std::vector<std::uint8_t> field;
    for (std::size_t degree = design->field->degree() + 1; degree-- > 0;) {
        field.push_back(design->field->polynomial() >> degree & 1);
    }
    return { { "BCH generator", format_hexadecimal(design->generator) },
             { "BCH field",
               fmt::format("{}, GF(2^{})", format_hexadecimal(field), field.size() - 1) },
             { "BCH corrects", fmt::format("{} errors", (promised.distance - 1) / 2) } };
}

bool is_one_to_one(const code& any)
{
    if (const auto* const derived = dynamic_cast<const derived_code*>(&any)) {
        return derived->map().one_to_one && is_one_to_one(*derived->inner());
    }
    // An outer CRC all but always tells apart the payloads that its inner code confuses.
    return true;
}

} // namespace gr::gcd::operations
