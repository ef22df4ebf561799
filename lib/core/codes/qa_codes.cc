// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/codes/crc.h"
#include "core/codes/hard_guarantee.h"
#include "testing/checks.h"

#include <gnuradio/gcd/code_info.h>

#include <numeric>

namespace gr::gcd::testing {
namespace {

GCD_TEST(named_codes_have_their_textbook_distance)
{
    const std::vector<std::pair<std::string, std::size_t>> distances{
        { "hamming:3,1", 3 },   { "hamming:7,4", 3 },
        { "hamming:8,4", 4 },   { "hamming:4095,4083", 3 },
        { "golay:23,12", 7 },   { "golay:24,12", 8 },
        { "bch:15,5", 7 },      { "bch:31,16", 7 },
        { "bch:63,45", 7 },     { "bch:63,10", 27 },
        { "bch:127,113", 5 },   { "bch:255,239", 5 },
        { "bch:511,502", 3 },   { "bch:1023,1013", 3 },
        { "bch:2047,2036", 3 }, { "ebch:64,51", 6 },
        { "rm:64,42", 8 },      { "rm:32,6", 16 },
        { "rm:8,8", 1 },        { "pocsag", 6 },
        { "crc:64,48", 4 },
    };
    for (const auto& [spec, distance] : distances) {
        CPPUNIT_ASSERT_MESSAGE(spec, minimum_distance(*code::make(spec)) == distance);
    }
}

GCD_TEST(pocsag_encodes_its_idle_and_sync_words)
{
    for (const std::uint32_t word : { 0x7A89C197U, 0x7CD215D8U }) {
        bytes bits;
        for (int bit = 31; bit >= 0; --bit) {
            bits.push_back((word >> bit) & 1U);
        }
        CPPUNIT_ASSERT(
            encode(*code::make("pocsag"), { bits.begin(), bits.begin() + 21 }) == bits);
    }
}

GCD_TEST(crcs_give_their_catalogued_check_values)
{
    // Of "123456789". The catalogue's CRC-32/CKSUM inverts its result.
    const std::vector<std::pair<std::string, std::uint32_t>> checks{
        { "crc8", 0xF4 },          { "crc8-lte", 0xEA },
        { "crc16", 0x31C3 },       { "x^16+x^12+x^5+1", 0x31C3 },
        { "crc16-ibm", 0xFEE8 },   { "0x18005", 0xFEE8 },
        { "crc24a", 0xCDE703 },    { "crc24b", 0x23EF52 },
        { "crc32", ~0x765E7680U },
    };
    bytes message;
    for (std::size_t bit = 0; bit < 72; ++bit) {
        message.push_back((('1' + bit / 8) >> (7 - bit % 8)) & 1U);
    }
    for (const auto& [name, expected] : checks) {
        const std::size_t n = 72 + crc::parse(name).length();
        const bytes word =
            encode(*code::make("crc:" + std::to_string(n) + ",72,poly=" + name), message);
        std::uint32_t value = 0;
        for (std::size_t bit = 72; bit < n; ++bit) {
            value = value << 1 | word[bit];
        }
        CPPUNIT_ASSERT_EQUAL_MESSAGE(name, expected, value);
    }
}

bit_rows random_rows(std::size_t rows, std::size_t columns, std::mt19937& source)
{
    bit_rows matrix(rows);
    for (bytes& row : matrix) {
        row = random_bits(columns, source);
    }
    return matrix;
}

GCD_TEST(any_generator_encodes_as_given_and_decodes_to_its_payload)
{
    std::mt19937 source(1);
    for (const auto& [k, n] : { std::pair(1, 20),
                                std::pair(20, 45),
                                std::pair(70, 100),
                                std::pair(130, 150) }) {
        const bit_rows g = random_rows(k, n, source);
        bit_rows redundant = g;
        redundant.insert(redundant.begin() + 1, g[0]);
        redundant.emplace_back(n);
        const code::sptr tested = code::from_generator(redundant);
        CPPUNIT_ASSERT(generator_matrix(*tested) == g);
        const noisy_frames sent(*tested, 5, 12, 2);
        CPPUNIT_ASSERT(decoded(tested, "", sent.llrs).bits == sent.payloads);
    }
}

GCD_TEST(any_parity_check_matrix_is_satisfied)
{
    std::mt19937 source(3);
    for (const auto& [checks, n] : { std::pair(1, 20),
                                     std::pair(12, 40),
                                     std::pair(70, 130),
                                     std::pair(40, 4096) }) {
        bit_rows h = random_rows(checks, n, source);
        for (bytes& row : h) {
            row[1] = row[0]; // so that neither end is a basis
            row[n - 2] = row[n - 1];
        }
        h.push_back(h[0]);
        const code::sptr tested = code::from_parity_check(h);
        CPPUNIT_ASSERT(tested->k() == static_cast<std::size_t>(n - checks));
        const noisy_frames sent(*tested, 1, 11, 4);
        for (const bytes& row : h) {
            CPPUNIT_ASSERT(
                std::inner_product(row.begin(), row.end(), sent.codewords.begin(), 0) %
                    2 ==
                0);
        }
        CPPUNIT_ASSERT(decoded(tested, "", sent.llrs).bits == sent.payloads);
    }
    CPPUNIT_ASSERT(code::from_parity_check({ bytes(5) })->k() == 5);
    assert_refused("leaves no payload", [] {
        code::from_parity_check({ { 1, 0 }, { 1, 1 } });
    });
    assert_refused("row 1 has 1 entries", [] {
        code::from_generator({ { 1, 0 }, { 1 } });
    });
}

GCD_TEST(the_guarantee_ends_at_half_the_minimum_distance)
{
    for (const char* spec : { "crc:24,16",
                              "crc:48,16,poly=crc32",
                              "crc:120,96,poly=crc24c,puncture=3/50",
                              "random:40,12",
                              "random:54,25",
                              "random:9,9",
                              "polar:34,2,crc=crc11",
                              "bch:31,21,outer_crc=crc6",
                              "polar:24,12",
                              "polar:40,9,crc=crc6",
                              "nr-uci:28,7" }) {
        const code::sptr tested = code::make(spec);
        const flat_code flat = flatten(tested);
        const std::size_t radius = (*minimum_distance(*tested) - 1) / 2;
        hard_guarantee guaranteed(tested, flat);
        CPPUNIT_ASSERT_MESSAGE(spec, guaranteed.covers(radius, 0));
        CPPUNIT_ASSERT_MESSAGE(spec, !guaranteed.covers(radius + 1, 0));
        CPPUNIT_ASSERT_MESSAGE(spec, !guaranteed.covers(radius, 2));
    }
}

} // namespace
} // namespace gr::gcd::testing
