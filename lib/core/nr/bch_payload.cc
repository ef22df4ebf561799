// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/gcd/nr.h>

#include "core/nr/tables.h"
#include "core/support/errors.h"

#include <vector>

namespace gr::gcd::nr {
namespace {

// 7.1.1: the bits that follow the MIB, before interleaving.
constexpr std::size_t sfn_bits_at = 24; // its 4th, 3rd, 2nd and 1st lowest bit
constexpr std::size_t half_frame_at = 28;
constexpr std::size_t ssb_bits_at = 29;

//! 7.1.1: where each bit goes.
std::array<std::size_t, 32> interleaved_positions()
{
    // The standard's j_SFN, j_HRF, j_SSB and j_other.
    std::size_t sfn = 0;
    const std::size_t half_frame = 10;
    std::size_t ssb = 11;
    std::size_t other = 14;
    std::array<std::size_t, 32> result{};
    for (std::size_t bit = 0; bit < result.size(); ++bit) {
        const bool is_sfn =
            (bit >= 1 && bit <= 6) || (bit >= sfn_bits_at && bit < half_frame_at);
        if (is_sfn) {
            result.at(bit) = bch_payload_interleaver.at(sfn++);
        } else if (bit == half_frame_at) {
            result.at(bit) = bch_payload_interleaver.at(half_frame);
        } else {
            result.at(bit) =
                bch_payload_interleaver.at(bit >= ssb_bits_at ? ssb++ : other++);
        }
    }
    return result;
}

//! The Gold sequence of TS 38.211, 5.2.1.
class gold_sequence
{
public:
    gold_sequence(std::uint32_t seed, std::size_t skipped) : d_second(seed)
    {
        for (std::size_t bit = 0; bit < 1600 + skipped; ++bit) {
            next();
        }
    }

    std::uint8_t next()
    {
        const auto bit = static_cast<std::uint8_t>((d_first ^ d_second) & 1U);
        d_first = d_first >> 1 | __builtin_parity(d_first & 0b1001U) << 30;
        d_second = d_second >> 1 | __builtin_parity(d_second & 0b1111U) << 30;
        return bit;
    }

private:
    std::uint32_t d_first = 1;
    std::uint32_t d_second;
};

//! 7.1.2. It leaves alone the bits that choose the sequence, so it also descrambles.
bch_payload scramble(bch_payload bits, unsigned cell_id, unsigned l_max)
{
    if (cell_id > 1007) {
        refuse("cell_id is {} but must be from 0 to 1007", cell_id);
    }
    if (l_max != 4 && l_max != 8 && l_max != 64) {
        refuse("l_max is {} but must be 4, 8 or 64", l_max);
    }
    const std::array<std::size_t, 32> where = interleaved_positions();
    const std::size_t third_lowest = where[sfn_bits_at + 1];
    const std::size_t second_lowest = where[sfn_bits_at + 2];
    std::uint32_t spared =
        1U << third_lowest | 1U << second_lowest | 1U << where[half_frame_at];
    for (std::size_t bit = ssb_bits_at; l_max == 64 && bit < where.size(); ++bit) {
        spared |= 1U << where.at(bit);
    }
    for (std::uint8_t& bit : bits) {
        bit &= 1U;
    }

    const std::size_t scrambled = bits.size() - __builtin_popcount(spared);
    gold_sequence sequence(
        cell_id, (2 * bits.at(third_lowest) + bits.at(second_lowest)) * scrambled);
    for (std::size_t bit = 0; bit < bits.size(); ++bit) {
        if (((spared >> bit) & 1U) == 0) {
            bits.at(bit) ^= sequence.next();
        }
    }
    return bits;
}

void append(std::vector<std::uint8_t>& bits,
            const char* name,
            unsigned value,
            unsigned width)
{
    if (value >> width != 0) {
        refuse("{} is {} but must be from 0 to {}", name, value, (1U << width) - 1);
    }
    while (width-- > 0) {
        bits.push_back((value >> width) & 1U);
    }
}

} // namespace

bch_payload pack_bch(const bch_message& message, unsigned cell_id, unsigned l_max)
{
    std::vector<std::uint8_t> bits(message.mib.begin(), message.mib.end());
    append(bits, "sfn_lsb4", message.sfn_lsb4, 4);
    append(bits, "half_frame", message.half_frame, 1);
    if (l_max == 64) {
        append(bits, "ssb_index_msb3", message.ssb_index_msb3, 3);
    } else {
        append(bits, "kssb_msb", message.kssb_msb, 1);
        append(bits, "reserved", 0, 2);
    }
    const std::array<std::size_t, 32> where = interleaved_positions();
    bch_payload payload{};
    for (std::size_t bit = 0; bit < payload.size(); ++bit) {
        payload.at(where.at(bit)) = bits[bit];
    }
    return scramble(payload, cell_id, l_max);
}

bch_message unpack_bch(const bch_payload& payload, unsigned cell_id, unsigned l_max)
{
    const bch_payload bits = scramble(payload, cell_id, l_max);
    const std::array<std::size_t, 32> where = interleaved_positions();
    std::size_t next = 0;
    const auto take = [&](unsigned width) {
        unsigned value = 0;
        while (width-- > 0) {
            value = value << 1 | bits.at(where.at(next++));
        }
        return value;
    };
    bch_message message;
    for (std::uint8_t& bit : message.mib) {
        bit = take(1);
    }
    message.sfn_lsb4 = take(4);
    message.half_frame = take(1);
    if (l_max == 64) {
        message.ssb_index_msb3 = take(3);
    } else {
        message.kssb_msb = take(1);
    }
    return message;
}

} // namespace gr::gcd::nr
