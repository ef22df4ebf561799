// SPDX-License-Identifier: GPL-3.0-or-later
#include "codes/linear_code.h"

#include "kernels/selection.h"
#include "support/errors.h"

#include <gnuradio/gcd/limits.h>

#include <algorithm>
#include <array>
#include <utility>

namespace gr::gcd {
namespace {

std::size_t ones_in_pivot_columns(const gf2_matrix& h, const reduced_matrix& reduced)
{
    std::size_t ones = 0;
    for (std::size_t row = 0; row < h.rows(); ++row) {
        for (const std::uint32_t column : reduced.pivots) {
            ones += static_cast<std::size_t>(h.get(row, column));
        }
    }
    return ones;
}

//! The matrix that takes a codeword of \p g back to its payload.
gf2_matrix right_inverse(const gf2_matrix& g)
{
    // Reducing [G I] leaves, beside each pivot, the payload whose codeword has it alone.
    const std::size_t shift = 64 * g.row_words();
    gf2_matrix augmented(g.rows(), shift + g.rows());
    for (std::size_t row = 0; row < g.rows(); ++row) {
        std::copy_n(g.row(row), g.row_words(), augmented.row(row));
        augmented.flip(row, shift + row);
    }
    const reduced_matrix reduced = reduce_rows(std::move(augmented));
    gf2_matrix inverse(g.rows(), g.columns());
    for (std::size_t row = 0; row < g.rows(); ++row) {
        for_each_one(reduced.rows.row(row) + g.row_words(),
                     words_for(g.rows()),
                     [&](std::size_t bit) { inverse.flip(bit, reduced.pivots[row]); });
    }
    return inverse;
}

} // namespace

void check_linear_length(std::size_t n)
{
    if (n > limits::linear_length) {
        refuse("the code has {} bits but one held as a matrix may have at most {}",
               n,
               limits::linear_length);
    }
}

linear_code::linear_code(gf2_matrix generator,
                         reduced_matrix parity_check,
                         std::string spec)
    : d_generator(std::move(generator)),
      d_parity_check(std::move(parity_check)),
      d_spec(std::move(spec)),
      d_offset(d_generator.row_words())
{
}

linear_code::sptr linear_code::with_generator(const gf2_matrix& g, std::string spec)
{
    check_linear_length(g.columns());
    const reduced_matrix reduced = reduce_rows(g);
    if (reduced.pivots.empty()) {
        refuse("the generator matrix is all zeros; its rank must be at least 1");
    }
    sptr result(
        new linear_code(reduced.pivots.size() == g.rows() ? g : independent_rows(g),
                        null_space(reduced),
                        std::move(spec)));
    if (result->d_generator == reduced.rows) {
        result->d_payload_positions = bit_selection(reduced.pivots);
    } else {
        result->d_inverse = right_inverse(result->d_generator);
    }
    return result;
}

linear_code::sptr linear_code::of_family(const families::member& member, std::string spec)
{
    sptr result = with_generator(member.generator, std::move(spec));
    result->d_distance_bound = member.distance_bound;
    result->d_algebraic = member.algebraic;
    result->d_crc_polynomial = member.crc_polynomial;
    return result;
}

linear_code::sptr linear_code::with_parity_check(const gf2_matrix& h, std::string spec)
{
    check_linear_length(h.columns());
    reduced_matrix checks = reduce_rows(h, pivots_from::left);
    if (checks.pivots.size() == h.columns()) {
        refuse("the parity-check matrix has rank {}, as many as it has columns, which "
               "leaves no payload; is it transposed?",
               h.columns());
    }
    reduced_matrix from_right = reduce_rows(h, pivots_from::right);
    if (ones_in_pivot_columns(h, from_right) < ones_in_pivot_columns(h, checks)) {
        checks = std::move(from_right);
    }
    reduced_matrix g = null_space(checks);
    sptr result(new linear_code(std::move(g.rows), std::move(checks), std::move(spec)));
    result->d_payload_positions = bit_selection(std::move(g.pivots));
    return result;
}

linear_code::sptr linear_code::equivalent_to(const code& other)
{
    check_linear_length(other.n());
    std::vector<std::uint8_t> payload(other.k());
    std::vector<std::uint8_t> codeword(other.n());
    const auto encode_into = [&](std::uint64_t* words) {
        other.encode(payload.data(), 1, codeword.data());
        pack_bits(words, codeword.data(), codeword.size());
    };

    gf2_matrix g(other.k(), other.n());
    std::vector<std::uint64_t> offset(g.row_words());
    encode_into(offset.data());
    for (std::size_t row = 0; row < g.rows(); ++row) {
        payload[row] = 1;
        encode_into(g.row(row));
        xor_words(g.row(row), offset.data(), offset.size());
        payload[row] = 0;
    }
    sptr result = with_generator(g, other.spec());
    result->d_offset = std::move(offset);
    return result;
}

void linear_code::encode(const std::uint8_t* payload,
                         std::size_t frames,
                         std::uint8_t* codewords) const
{
    const std::size_t rows = k();
    const std::size_t words = d_offset.size();
    std::array<std::uint64_t, words_for(limits::linear_length)> bits;
    std::array<std::uint64_t, words_for(limits::linear_length)> word;
    for (std::size_t frame = 0; frame < frames; ++frame) {
        pack_bits(bits.data(), payload + frame * rows, rows);
        std::copy_n(d_offset.data(), words, word.data());
        for_each_one(bits.data(), words_for(rows), [&](std::size_t row) {
            xor_words(word.data(), d_generator.row(row), words);
        });
        unpack_bits(codewords + frame * n(), word.data(), n());
    }
}

void linear_code::extract_payload(const std::uint64_t* word, std::uint8_t* payload) const
{
    if (d_inverse.rows() == 0) {
        return d_payload_positions.gather(payload, word);
    }
    const bit_kernels& kernels = default_bit_kernels();
    const std::size_t rows = d_inverse.rows();
    for (std::size_t first = 0; first < rows; first += 64) {
        const std::size_t count = std::min<std::size_t>(64, rows - first);
        std::array<std::uint32_t, 2> halves{};
        kernels.multiply(
            halves.data(), d_inverse.row(first), count, word, d_inverse.row_words());
        const std::uint64_t bits = halves[0] | std::uint64_t{ halves[1] } << 32;
        kernels.unpack(payload + first, &bits, count);
    }
}

} // namespace gr::gcd
