// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/polar/mother_code.h"

#include "core/kernels/selection.h"
#include "core/polar/transforms.h"

#include <gnuradio/gcd/limits.h>

#include <algorithm>
#include <array>
#include <utility>

namespace gr::gcd {
namespace {

using packed_word = std::array<std::uint64_t, words_for(limits::polar_length)>;

//! Each derived bit with its sources, as one row.
gf2_matrix as_checks(const std::vector<derived_bit>& bits, std::size_t length)
{
    gf2_matrix checks(bits.size(), length);
    for (std::size_t row = 0; row < bits.size(); ++row) {
        checks.flip(row, bits[row].position);
        for (const std::uint32_t source : bits[row].sources) {
            checks.flip(row, source);
        }
    }
    return checks;
}

//! Sets derived bits that are still zero, and that do not depend on one another.
void set_derived_bits(std::uint64_t* word,
                      const std::vector<derived_bit>& bits,
                      const gf2_matrix& checks)
{
    std::uint32_t sums = 0;
    default_bit_kernels().multiply(
        &sums, checks.row(0), checks.rows(), word, checks.row_words());
    for (const derived_bit& bit : bits) {
        const std::uint64_t value = sums & 1U;
        word[bit.position / 64] |= value << (bit.position % 64);
        sums >>= 1;
    }
}

} // namespace

mother_code::mother_code(polar_layout layout, std::string spec)
    : d_layout(std::move(layout)),
      d_spec(std::move(spec)),
      d_unfrozen(words_for(d_layout.length)),
      d_payload(d_layout.payload_positions),
      d_crc_on_message(as_checks(d_layout.crc_bits, d_layout.length)),
      d_crc_checks(d_crc_on_message),
      d_parity_checks(as_checks(d_layout.parity_bits, d_layout.length))
{
    for (const std::uint32_t position : d_layout.payload_positions) {
        flip_bit(d_unfrozen.data(), position);
    }
    for (const derived_bit& bit : d_layout.parity_bits) {
        flip_bit(d_unfrozen.data(), bit.position);
    }
    for (std::size_t row = 0; row < d_layout.crc_bits.size(); ++row) {
        flip_bit(d_unfrozen.data(), d_layout.crc_bits[row].position);
        if (!d_layout.systematic) {
            transform_check(d_crc_checks.row(row), d_layout.length);
        }
    }
    d_open_bits = d_unfrozen;
    for (const derived_bit& bit : d_layout.parity_bits) {
        flip_bit(d_open_bits.data(), bit.position);
    }
}

void mother_code::encode(const std::uint8_t* payload,
                         std::size_t frames,
                         std::uint8_t* codewords) const
{
    const std::size_t length = d_layout.length;
    packed_word word;
    for (std::size_t frame = 0; frame < frames; ++frame) {
        std::fill_n(word.data(), d_unfrozen.size(), 0);
        d_payload.scatter(word.data(), payload + frame * k());
        set_derived_bits(word.data(), d_layout.crc_bits, d_crc_on_message);
        finish(word.data(), codewords + frame * length);
    }
}

std::vector<std::uint8_t>
mother_code::offset_of_crc(const std::vector<std::uint8_t>& constant) const
{
    std::vector<std::uint64_t> word(d_unfrozen.size());
    for (std::size_t bit = 0; bit < d_layout.crc_bits.size(); ++bit) {
        if (constant[bit] != 0) {
            flip_bit(word.data(), d_layout.crc_bits[bit].position);
        }
    }
    std::vector<std::uint8_t> offset(n());
    finish(word.data(), offset.data());
    return offset;
}

void mother_code::finish(std::uint64_t* word, std::uint8_t* codeword) const
{
    if (is_convolved()) {
        add_delayed(word, d_layout.length, d_layout.delays);
    } else {
        set_derived_bits(word, d_layout.parity_bits, d_parity_checks);
    }
    if (d_layout.systematic) {
        make_systematic(word);
    } else {
        polar_transform(word, d_layout.length);
    }
    unpack_bits(codeword, word, d_layout.length);
}

void mother_code::make_systematic(std::uint64_t* word) const
{
    // Transform, mask and transform again: the usual frozen sets are right after one such
    // pass. For any other, the pass is repeated on what is still wrong, which shrinks
    // because the matrix is triangular.
    const std::size_t count = d_unfrozen.size();
    packed_word wrong;
    packed_word step;
    std::copy_n(word, count, wrong.data());
    std::fill_n(word, count, 0);
    for (std::uint64_t any_wrong = 1; any_wrong != 0;) {
        std::copy_n(wrong.data(), count, step.data());
        polar_transform(step.data(), d_layout.length);
        for (std::size_t at = 0; at < count; ++at) {
            step[at] &= d_unfrozen[at];
        }
        polar_transform(step.data(), d_layout.length);
        any_wrong = 0;
        for (std::size_t at = 0; at < count; ++at) {
            word[at] ^= step[at];
            wrong[at] ^= step[at] & d_unfrozen[at];
            any_wrong |= wrong[at];
        }
    }
}

void mother_code::extract_payload(const std::uint64_t* word, std::uint8_t* payload) const
{
    if (d_layout.systematic) {
        return d_payload.gather(payload, word);
    }
    packed_word message;
    d_kernels.polar_transform(message.data(), word, d_unfrozen.size());
    if (is_convolved()) {
        remove_delayed(message.data(), d_layout.length, d_layout.delays);
    }
    d_payload.gather(payload, message.data());
}

std::size_t mother_code::promised_distance() const
{
    // A word of u begins at an open bit, and is no lighter than that row. Row i has
    // 2^popcount(i) ones.
    std::size_t lightest = n();
    for_each_one(d_open_bits.data(), d_open_bits.size(), [&](std::size_t row) {
        lightest = std::min(lightest, std::size_t{ 1 } << __builtin_popcountll(row));
    });
    return lightest;
}

//! The transposes of the steps of extract_payload(), in reverse.
gf2_matrix mother_code::on_codeword(const gf2_matrix& checks) const
{
    gf2_matrix result(checks.rows(), n());
    for (std::size_t row = 0; row < checks.rows(); ++row) {
        for_each_one(checks.row(row), checks.row_words(), [&](std::size_t bit) {
            result.flip(row, d_layout.payload_positions[bit]);
        });
        for (std::size_t position = n(); is_convolved() && position-- > 0;) {
            for (const std::size_t delay : d_layout.delays) {
                if (position + delay < n() && result.get(row, position + delay)) {
                    result.flip(row, position);
                }
            }
        }
        if (!d_layout.systematic) {
            transform_check(result.row(row), n());
        }
    }
    return result;
}

} // namespace gr::gcd
