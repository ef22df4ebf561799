// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/codes/named_codes.h"

#include "core/codes/families.h"
#include "core/codes/operations.h"
#include "core/support/errors.h"

#include <boost/algorithm/string/case_conv.hpp>

#include <algorithm>
#include <array>

namespace gr::gcd::named {
namespace {

//! The three checks on each bit (Franke, Somerville and Taylor, QEX, July 2020).
constexpr std::array<std::uint8_t, std::size_t{ 3 } * 174> ft8_checks{
    15, 44, 72, 24, 50, 61, 32, 57, 77, 0,  43, 44, 1,  6,  60, 2,  5,  53, 3,  34, 47,
    4,  12, 20, 7,  55, 78, 8,  63, 68, 9,  18, 65, 10, 35, 59, 11, 36, 57, 13, 31, 42,
    14, 62, 79, 16, 27, 76, 17, 73, 82, 21, 52, 80, 22, 29, 33, 23, 30, 39, 25, 40, 75,
    26, 56, 69, 28, 48, 64, 2,  37, 77, 4,  38, 81, 45, 49, 72, 50, 51, 73, 54, 70, 71,
    43, 66, 71, 42, 67, 77, 0,  31, 58, 1,  5,  70, 3,  15, 53, 6,  64, 66, 7,  29, 41,
    8,  21, 30, 9,  17, 75, 10, 22, 81, 11, 27, 60, 12, 51, 78, 13, 49, 50, 14, 80, 82,
    16, 28, 59, 18, 32, 63, 19, 25, 72, 20, 33, 39, 23, 26, 76, 24, 54, 57, 34, 52, 65,
    35, 47, 67, 36, 45, 74, 37, 44, 46, 38, 56, 68, 40, 55, 61, 19, 48, 52, 45, 51, 62,
    44, 69, 74, 26, 34, 79, 0,  14, 29, 1,  67, 79, 2,  35, 50, 3,  27, 50, 4,  30, 55,
    5,  19, 36, 6,  39, 81, 7,  59, 68, 8,  9,  48, 10, 43, 56, 11, 38, 58, 12, 23, 54,
    13, 20, 64, 15, 70, 77, 16, 29, 75, 17, 24, 79, 18, 60, 82, 21, 37, 76, 22, 40, 49,
    6,  25, 57, 28, 31, 80, 32, 39, 72, 17, 33, 47, 12, 41, 63, 4,  25, 42, 46, 68, 71,
    53, 54, 69, 44, 61, 67, 9,  62, 66, 13, 65, 71, 21, 59, 73, 34, 38, 78, 0,  45, 63,
    0,  23, 65, 1,  4,  69, 2,  30, 64, 3,  48, 57, 0,  3,  4,  5,  59, 66, 6,  31, 74,
    7,  47, 81, 8,  34, 40, 9,  38, 61, 10, 13, 60, 11, 70, 73, 12, 22, 77, 10, 34, 54,
    14, 15, 78, 6,  8,  15, 16, 53, 62, 17, 49, 56, 18, 29, 46, 19, 63, 79, 20, 27, 68,
    21, 24, 42, 12, 21, 36, 1,  46, 50, 22, 53, 73, 25, 33, 71, 26, 35, 36, 20, 35, 62,
    28, 39, 43, 18, 25, 56, 2,  45, 81, 13, 14, 57, 32, 51, 52, 29, 42, 51, 5,  8,  51,
    26, 32, 64, 24, 68, 72, 37, 54, 82, 19, 38, 76, 17, 28, 55, 31, 47, 70, 41, 50, 58,
    27, 43, 78, 33, 59, 61, 30, 44, 60, 45, 67, 76, 5,  23, 75, 7,  9,  77, 39, 40, 69,
    16, 49, 52, 41, 65, 67, 3,  21, 71, 35, 63, 80, 12, 28, 46, 1,  7,  80, 55, 66, 72,
    4,  37, 49, 11, 37, 63, 58, 71, 79, 2,  25, 78, 44, 75, 80, 0,  64, 73, 6,  17, 76,
    10, 55, 58, 13, 38, 53, 15, 36, 65, 9,  27, 54, 14, 59, 69, 16, 24, 81, 19, 29, 30,
    11, 66, 67, 22, 74, 79, 26, 31, 61, 23, 68, 74, 18, 20, 70, 33, 52, 60, 34, 45, 46,
    32, 58, 75, 39, 42, 82, 40, 41, 62, 48, 74, 82, 19, 43, 47, 41, 48, 56,
};

//! The parity-check matrix is [I P]; these are the rows of P, with the first bit highest.
constexpr std::array<std::uint16_t, 12> ax100_checks{ 0x8ED, 0x1DB, 0x3B5, 0x769,
                                                      0xED1, 0xDA3, 0xB47, 0x68F,
                                                      0xD1D, 0xA3B, 0x477, 0xFFE };

code::sptr with_check_bits_masked(std::size_t k,
                                  const char* polynomial,
                                  std::uint32_t mask,
                                  std::size_t distance,
                                  const std::string& spec)
{
    return operations::crc_code(
        k, crc::parse(fmt::format("{},xorout={}", polynomial, mask)), spec, distance);
}

//! A BCH code of length 63 and one more bit, the sum of the \p summed payload bits.
code::sptr with_one_more_bit(const families::member& bch,
                             std::initializer_list<std::size_t> summed,
                             const std::string& spec)
{
    const std::size_t k = bch.generator.rows();
    gf2_matrix generator(k, 64);
    std::copy_n(bch.generator.row(0), k, generator.row(0));
    for (const std::size_t row : summed) {
        generator.flip(row, 63);
    }
    const std::uint64_t summed_bits = transposed(generator).row(63)[0];
    const auto correct = [inner = bch.promised.algebraic,
                          summed_bits](std::uint64_t* word) {
        *word &= ~0ULL >> 1;
        const bool found = inner(word);
        *word |= static_cast<std::uint64_t>(__builtin_parityll(*word & summed_bits))
                 << 63;
        return found;
    };
    return linear_code::with_generator(
        generator,
        spec,
        { bch.promised.distance,
          bch.promised.algebraic ? correct : algebraic_decoder() });
}

} // namespace

code::sptr mode_s(std::size_t n, std::uint32_t address, const std::string& spec)
{
    return with_check_bits_masked(n - 24, "0x1FFF409", address, 6, spec);
}

code::sptr ft8(const std::string& spec)
{
    constexpr std::size_t payload_bits = 77;
    constexpr std::size_t padded_bits = 82; // the CRC covers five zeros after the payload
    gf2_matrix h(83, 174);
    for (std::size_t entry = 0; entry < ft8_checks.size(); ++entry) {
        h.flip(ft8_checks.at(entry), entry / 3);
    }
    const gf2_matrix crc_checks = crc::parse("0x6757").checks(padded_bits);
    gf2_matrix all(h.rows() + crc_checks.rows(), h.columns());
    std::copy(h.row(0), h.row(h.rows()), all.row(0));
    for (std::size_t row = 0; row < crc_checks.rows(); ++row) {
        for_each_one(crc_checks.row(row), crc_checks.row_words(), [&](std::size_t bit) {
            if (bit < payload_bits || bit >= padded_bits) {
                all.flip(h.rows() + row,
                         bit < payload_bits ? bit : bit - (padded_bits - payload_bits));
            }
        });
    }
    return linear_code::with_generator(
        reduce_rows(null_space(reduce_rows(all)).rows).rows, spec);
}

code::sptr rds(std::string_view offset_word, const std::string& spec)
{
    constexpr std::array<std::pair<std::string_view, std::uint32_t>, 7> words{ {
        { "A", 0x0FC },
        { "B", 0x198 },
        { "C", 0x168 },
        { "C'", 0x350 },
        { "CP", 0x350 },
        { "D", 0x1B4 },
        { "E", 0 },
    } };
    for (const auto& [name, mask] : words) {
        if (name == boost::to_upper_copy(std::string(offset_word))) {
            return with_check_bits_masked(16, "0x5B9", mask, 3, spec);
        }
    }
    refuse("an RDS block needs its offset word, as in rds:offset=A; they are A, B, C, C' "
           "(or Cp), D and E");
}

code::sptr p25_nid(std::size_t n, const std::string& spec)
{
    const families::member bch = families::bch(families::bch_of(63, 16, 0));
    return n == 63 ? linear_code::with_generator(bch.generator, spec, bch.promised)
                   : with_one_more_bit(bch, { 14, 15 }, spec);
}

code::sptr ccsds_telecommand(std::size_t n, const std::string& spec)
{
    code::sptr plain = with_check_bits_masked(56, "0xC5", 0x7F, 4, spec);
    if (n == 63) {
        return plain;
    }
    std::vector<std::uint8_t> offset = offset_of(*plain);
    offset.push_back(0);
    return operations::add_offset(
        with_one_more_bit({ linear_part_of(*plain), { 4 } }, {}, spec), offset, spec);
}

code::sptr ax100_golay(const std::string& spec)
{
    gf2_matrix generator(12, 24);
    for (std::size_t bit = 0; bit < 12; ++bit) {
        generator.flip(bit, 12 + bit);
        for (std::size_t check = 0; check < 12; ++check) {
            if (((ax100_checks.at(check) >> (11 - bit)) & 1U) != 0) {
                generator.flip(bit, check);
            }
        }
    }
    return linear_code::with_generator(generator, spec, { 8 });
}

} // namespace gr::gcd::named
