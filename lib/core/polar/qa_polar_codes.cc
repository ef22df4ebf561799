// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/polar/construction.h"
#include "testing/checks.h"
#include "testing/plain_scl.h"

#include <gnuradio/gcd/code_info.h>

#include <numeric>

namespace gr::gcd::testing {
namespace {

std::string polar(std::size_t n, std::size_t k, const std::string& options = "")
{
    return "polar:" + std::to_string(n) + "," + std::to_string(k) + options;
}

//! The values of \p word at the positions that are, or are not, frozen.
bytes values_at(const code& code, const bytes& word, bool frozen)
{
    const std::vector<std::size_t> positions = frozen_positions(code);
    bytes values;
    for (std::size_t at = 0; at < word.size(); ++at) {
        if (std::binary_search(positions.begin(), positions.end(), at) == frozen) {
            values.push_back(word[at]);
        }
    }
    return values;
}

GCD_TEST(the_encoder_is_the_matrix_product)
{
    std::mt19937 source(1);
    for (std::size_t n = 2; n <= 1024; n *= 2) {
        for (const std::size_t k : { std::size_t{ 1 }, n / 2, n - 1, n }) {
            const code::sptr tested = code::make(polar(n, k));
            const bytes payload = random_bits(k, source);
            const bytes u = plain_transform(encode(*tested, payload));
            CPPUNIT_ASSERT(values_at(*tested, u, false) == payload);
            CPPUNIT_ASSERT(values_at(*tested, u, true) == bytes(n - k));
        }
    }
}

GCD_TEST(systematic_encoding_holds_for_any_frozen_set)
{
    std::mt19937 source(2);
    std::vector<std::size_t> positions(128);
    std::iota(positions.begin(), positions.end(), 0);
    for (std::size_t k = 1; k <= 128; k += 9) {
        std::shuffle(positions.begin(), positions.end(), source);
        std::string frozen;
        for (std::size_t at = k; at < 128; ++at) {
            frozen += std::to_string(positions[at]) + " ";
        }
        const code::sptr tested =
            code::make(polar(128, k, ",systematic=1,frozen=" + frozen));
        const noisy_frames sent(*tested, 1, 40, k);
        CPPUNIT_ASSERT(values_at(*tested, sent.codewords, false) == sent.payloads);
        CPPUNIT_ASSERT(values_at(*tested, plain_transform(sent.codewords), true) ==
                       bytes(128 - k));
        CPPUNIT_ASSERT(decoded(tested, "", sent.llrs).bits == sent.payloads);
    }
}

GCD_TEST(every_construction_orders_all_positions_at_any_snr)
{
    for (const char* construction : { "5g", "ga", "bec", "rm" }) {
        for (std::size_t n = 2; n <= 1024; n *= 2) {
            for (int snr = -5; snr <= 15; ++snr) {
                std::vector<std::uint32_t> order =
                    reliability_order(construction, n, std::pow(10, snr / 10.0));
                CPPUNIT_ASSERT(order.front() == 0 && order.back() == n - 1);
                std::sort(order.begin(), order.end());
                CPPUNIT_ASSERT(order.size() == n &&
                               std::adjacent_find(order.begin(), order.end()) ==
                                   order.end());
            }
        }
    }
}

GCD_TEST(constructions_give_known_codes)
{
    // The erasure channel of capacity 1/2, as in Arikan's paper.
    const std::vector<std::uint32_t> by_capacity{ 0, 1, 2, 4, 3, 5, 6, 7 };
    CPPUNIT_ASSERT(reliability_order("bec", 8, std::log(2)) == by_capacity);
    CPPUNIT_ASSERT(minimum_distance(*code::make("polar:64,22,construction=rm")) == 16U);

    const std::vector<std::size_t> standard =
        frozen_positions(*code::make("polar:1024,512"));
    for (const char* construction : { ",construction=ga", ",construction=bec" }) {
        const std::vector<std::size_t> own =
            frozen_positions(*code::make(polar(1024, 512, construction)));
        std::vector<std::size_t> apart;
        std::set_difference(own.begin(),
                            own.end(),
                            standard.begin(),
                            standard.end(),
                            std::back_inserter(apart));
        CPPUNIT_ASSERT(apart.size() < 16);
    }
}

GCD_TEST(the_moved_bit_goes_from_the_first_leaf_to_the_last)
{
    std::vector<std::size_t> expected =
        frozen_positions(*code::make("polar:128,64,crc=crc11"));
    CPPUNIT_ASSERT(expected.back() == 96);
    expected.back() = 15;
    std::sort(expected.begin(), expected.end());
    CPPUNIT_ASSERT(frozen_positions(*code::make("polar:128,64,crc=crc11,moved_bits=1")) ==
                   expected);
}

GCD_TEST(every_option_decodes_what_it_encodes)
{
    for (const char* form : { "",
                              ",systematic=1",
                              ",bit_reversed=1",
                              ",systematic=1,bit_reversed=1",
                              ",frozen_values=1/0/1/1" }) {
        for (const char* construction : { "5g", "ga", "bec", "rm" }) {
            for (const char* crc : { "none", "crc6", "x^5+x^2+1", "crc32" }) {
                const code::sptr tested = code::make(polar(
                    128,
                    32,
                    std::string(form) + ",construction=" + construction + ",crc=" + crc));
                const noisy_frames sent(*tested, 3, 9, 3);
                const decoded result(tested, "", sent.llrs);
                CPPUNIT_ASSERT(result.bits == sent.payloads &&
                               result.codewords == sent.codewords);
                CPPUNIT_ASSERT(result.status[0].ok);
            }
        }
    }
}

GCD_TEST(any_length_is_rate_matched)
{
    for (const std::size_t n : { 3, 7, 24, 33, 100, 144, 145, 700, 1023, 1025, 3000 }) {
        for (const std::size_t k : { n / 5 + 1, n / 2, n - 1 }) {
            for (const char* form : { "", ",systematic=1" }) {
                const code::sptr tested = code::make(polar(n, k, form));
                const noisy_frames sent(*tested, 3, 13, n);
                CPPUNIT_ASSERT(tested->n() == n);
                CPPUNIT_ASSERT_MESSAGE(
                    tested->spec(), decoded(tested, "", sent.llrs).bits == sent.payloads);
            }
        }
    }
}

} // namespace
} // namespace gr::gcd::testing
