// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/codes/linear_code.h"

#include "core/kernels/bit_selection.h"
#include "core/kernels/selection.h"
#include "core/support/errors.h"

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

class matrix_code : public linear_code
{
public:
    //! \p payload_positions is empty unless the generator is systematic there.
    matrix_code(gf2_matrix generator,
                reduced_matrix parity_check,
                std::vector<std::uint32_t> payload_positions,
                std::string spec,
                guarantee promised)
        : d_generator(std::move(generator)),
          d_parity_check(std::move(parity_check)),
          d_inverse(payload_positions.empty() ? right_inverse(d_generator)
                                              : gf2_matrix()),
          d_payload_positions(std::move(payload_positions)),
          d_spec(std::move(spec)),
          d_promise(std::move(promised))
    {
    }

    std::size_t n() const override { return d_generator.columns(); }
    std::size_t k() const override { return d_generator.rows(); }
    std::string spec() const override { return d_spec; }
    gf2_matrix generator() const override { return d_generator; }
    reduced_matrix parity_check() const override { return d_parity_check; }
    guarantee promise() const override { return d_promise; }

    void encode(const std::uint8_t* payload,
                std::size_t frames,
                std::uint8_t* codewords) const override
    {
        const std::size_t rows = d_generator.rows();
        const std::size_t words = d_generator.row_words();
        std::array<std::uint64_t, words_for(limits::linear_length)> bits;
        std::array<std::uint64_t, words_for(limits::linear_length)> word;
        for (std::size_t frame = 0; frame < frames; ++frame) {
            pack_bits(bits.data(), payload + frame * rows, rows);
            std::fill_n(word.data(), words, 0);
            for_each_one(bits.data(), words_for(rows), [&](std::size_t row) {
                xor_words(word.data(), d_generator.row(row), words);
            });
            unpack_bits(codewords + frame * d_generator.columns(),
                        word.data(),
                        d_generator.columns());
        }
    }

    void extract_payload(const std::uint64_t* word, std::uint8_t* payload) const override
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

private:
    gf2_matrix d_generator;
    reduced_matrix d_parity_check;
    gf2_matrix d_inverse; //!< payload = this * word; no rows if the code is systematic
    bit_selection d_payload_positions;
    std::string d_spec;
    guarantee d_promise;
};

} // namespace

linear_code::sptr
linear_code::with_generator(const gf2_matrix& g, std::string spec, guarantee promised)
{
    check_linear_length(g.columns());
    const reduced_matrix reduced = reduce_rows(g);
    if (reduced.pivots.empty()) {
        refuse("the generator matrix is all zeros; its rank must be at least 1");
    }
    const gf2_matrix rows = reduced.pivots.size() == g.rows() ? g : independent_rows(g);
    return std::make_shared<matrix_code>(
        rows,
        null_space(reduced),
        rows == reduced.rows ? reduced.pivots : std::vector<std::uint32_t>(),
        std::move(spec),
        std::move(promised));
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
    return std::make_shared<matrix_code>(std::move(g.rows),
                                         std::move(checks),
                                         std::move(g.pivots),
                                         std::move(spec),
                                         guarantee{ 1, {}, sparse_checks::of(h) });
}

} // namespace gr::gcd
