// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <cstdint>

// Packed bits: bit i of a vector is bit i % 64 of word i / 64, and spare bits are zero.
namespace gr::gcd {

constexpr std::size_t words_for(std::size_t bits) { return (bits + 63) / 64; }

inline bool get_bit(const std::uint64_t* words, std::size_t index)
{
    return ((words[index / 64] >> (index % 64)) & 1U) != 0;
}

inline void flip_bit(std::uint64_t* words, std::size_t index)
{
    words[index / 64] ^= std::uint64_t{ 1 } << (index % 64);
}

//! +1 for bit 0 and -1 for bit 1.
inline float sign_of(const std::uint64_t* bits, std::size_t position)
{
    return static_cast<float>(1 - 2 * static_cast<int>(get_bit(bits, position)));
}

inline void xor_words(std::uint64_t* into, const std::uint64_t* from, std::size_t words)
{
    for (std::size_t word = 0; word < words; ++word) {
        into[word] ^= from[word];
    }
}

inline std::size_t count_ones(const std::uint64_t* bits, std::size_t words)
{
    std::size_t ones = 0;
    for (std::size_t word = 0; word < words; ++word) {
        // Without a popcount instruction the builtin is a call into a library.
        std::uint64_t sums = bits[word] - (bits[word] >> 1 & 0x5555555555555555U);
        sums = (sums & 0x3333333333333333U) + (sums >> 2 & 0x3333333333333333U);
        ones += ((sums + (sums >> 4)) & 0x0F0F0F0F0F0F0F0FU) * 0x0101010101010101U >> 56;
    }
    return ones;
}

//! The inner product of two packed vectors over GF(2).
inline bool dot(const std::uint64_t* a, const std::uint64_t* b, std::size_t words)
{
    std::uint64_t sum = 0;
    for (std::size_t word = 0; word < words; ++word) {
        sum ^= a[word] & b[word];
    }
    return __builtin_parityll(sum) != 0;
}

//! Calls visit(index) for each one, in ascending order.
template <typename Visit>
void for_each_one(const std::uint64_t* bits, std::size_t words, Visit&& visit)
{
    for (std::size_t word = 0; word < words; ++word) {
        for (std::uint64_t rest = bits[word]; rest != 0; rest &= rest - 1) {
            visit(64 * word + __builtin_ctzll(rest));
        }
    }
}

//! Packs the lowest bit of each of \p count bytes, with the fastest kernel.
void pack_bits(std::uint64_t* words, const std::uint8_t* bytes, std::size_t count);

//! Writes exactly \p count bytes, each 0 or 1, with the fastest kernel.
void unpack_bits(std::uint8_t* bytes, const std::uint64_t* words, std::size_t count);

} // namespace gr::gcd
