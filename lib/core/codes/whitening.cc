// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/codes/whitening.h"

#include "core/kernels/selection.h"
#include "core/support/errors.h"
#include "core/support/numbers.h"
#include "core/support/text_values.h"

#include <algorithm>

namespace gr::gcd {
namespace {

struct shift_register {
    std::string_view name;
    std::string_view start;
    std::vector<std::size_t> delays; //!< each bit is the sum of those this much earlier
    bool fills_bytes_from_the_end = false;
};

std::vector<std::uint8_t> run(const shift_register& source, std::size_t length)
{
    std::vector<std::uint8_t> bits = parse_bit_string("", source.start);
    while (bits.size() < round_up(length, 8)) {
        std::uint8_t next = 0;
        for (const std::size_t delay : source.delays) {
            next ^= bits[bits.size() - delay];
        }
        bits.push_back(next);
    }
    for (std::size_t at = 0; source.fills_bytes_from_the_end && at < length; at += 8) {
        std::reverse(bits.data() + at, bits.data() + at + 8);
    }
    bits.resize(length);
    return bits;
}

} // namespace

std::vector<std::uint8_t> whitening_sequence(std::string_view text, std::size_t length)
{
    static const std::vector<shift_register> named{
        { "pn9", "111111111", { 9, 4 } },
        { "cc11xx", "111111111", { 9, 4 }, true },
        { "si446x", "100001111", { 9, 4 } },
        { "ccsds", "11111111", { 8, 5, 3, 1 } },
    };
    for (const shift_register& source : named) {
        if (source.name == text) {
            return run(source, length);
        }
    }
    std::vector<std::uint8_t> bits =
        parse_bit_string("whitening, unless pn9, cc11xx, si446x or ccsds,", text);
    if (bits.size() < length) {
        refuse(
            "the whitening sequence has {} bits but {} are needed", bits.size(), length);
    }
    bits.resize(length);
    return bits;
}

} // namespace gr::gcd
