// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/codes/linear_code.h"
#include "core/guessing/syndrome_search.h"
#include "testing/checks.h"

#include <numeric>

namespace gr::gcd::testing {
namespace {

std::vector<std::uint64_t> packed(const bytes& bits)
{
    std::vector<std::uint64_t> words(words_for(bits.size()));
    pack_bits(words.data(), bits.data(), bits.size());
    return words;
}

GCD_TEST(algebraic_decoders_reach_their_radius_and_return_only_codewords)
{
    std::mt19937 source(1);
    for (const char* spec : { "bch:3,1",
                              "bch:15,5",
                              "bch:63,30",
                              "bch:255,9",
                              "ebch:64,36",
                              "hamming:8,4",
                              "rm:2,1",
                              "rm:16,16",
                              "rm:128,29" }) {
        const auto tested = std::dynamic_pointer_cast<linear_code>(code::make(spec));
        const std::size_t radius = (tested->promise().distance - 1) / 2;
        const gf2_matrix h = tested->parity_check().rows;
        std::vector<std::size_t> positions(tested->n());
        std::iota(positions.begin(), positions.end(), 0);
        for (std::size_t trial = 0; trial < 300; ++trial) {
            const auto sent = packed(encode(*tested, random_bits(tested->k(), source)));
            std::vector<std::uint64_t> word = sent;
            const std::size_t errors = trial % (radius + 3);
            std::shuffle(positions.begin(), positions.end(), source);
            for (std::size_t error = 0; error < errors; ++error) {
                flip_bit(word.data(), positions[error]);
            }
            const bool found = tested->promise().algebraic(word.data());
            CPPUNIT_ASSERT_MESSAGE(spec, errors > radius || (found && word == sent));
            for (std::size_t row = 0; found && row < h.rows(); ++row) {
                CPPUNIT_ASSERT_MESSAGE(spec, !dot(h.row(row), word.data(), word.size()));
            }
        }
    }
}

GCD_TEST(a_syndrome_search_finds_the_fewest_errors)
{
    std::mt19937 source(2);
    std::vector<std::uint64_t> columns(16);
    std::generate(columns.begin(), columns.end(), [&] { return source() % 4096; });
    columns[3] = 0;
    columns[9] = columns[5];
    const auto syndrome_of = [&](std::uint64_t word) {
        std::uint64_t syndrome = 0;
        for_each_one(
            &word, 1, [&](std::size_t position) { syndrome ^= columns[position]; });
        return syndrome;
    };
    std::vector<int> fewest(4096, 99);
    for (std::uint64_t word = 0; word < 65536; ++word) {
        fewest[syndrome_of(word)] =
            std::min(fewest[syndrome_of(word)], __builtin_popcountll(word));
    }
    for (const auto& [effort, reach] :
         { std::pair(0, 2), std::pair(120, 4), std::pair(1 << 20, 16) }) {
        syndrome_search search(columns, effort);
        for (std::uint64_t received = 0; received < 65536; received += 13) {
            std::uint64_t word = received;
            const int expected = fewest[syndrome_of(received)];
            const bool found = search.correct(&word, 16);
            CPPUNIT_ASSERT(found == (expected <= reach));
            CPPUNIT_ASSERT(!found || (syndrome_of(word) == 0 &&
                                      __builtin_popcountll(word ^ received) == expected));
        }
    }
}

} // namespace
} // namespace gr::gcd::testing
