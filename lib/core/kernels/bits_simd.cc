// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/kernels/kernel_set.h"
#include "core/kernels/lanes.h"

namespace gr::gcd::GCD_ISA {
namespace {

//! pack_word() that reads no more than \p count bytes.
GCD_INLINE std::uint64_t pack_up_to(const std::uint8_t* bytes, std::size_t count)
{
    if (count >= 64) {
        return pack_word(bytes);
    }
    std::uint8_t rest[64] = {};
    __builtin_memcpy(rest, bytes, count);
    return pack_word(rest);
}

//! unpack_word() that writes no more than \p count bytes.
GCD_INLINE void unpack_up_to(std::uint8_t* bytes, std::uint64_t word, std::size_t count)
{
    if (count >= 64) {
        return unpack_word(bytes, word);
    }
    unpack_first(bytes, word, count);
}

void pack(std::uint64_t* words, const std::uint8_t* bytes, std::size_t count)
{
    for (std::size_t at = 0; at < count; at += 64) {
        words[at / 64] = pack_up_to(bytes + at, count - at);
    }
}

void unpack(std::uint8_t* bytes, const std::uint64_t* words, std::size_t count)
{
    for (std::size_t at = 0; at < count; at += 64) {
        unpack_up_to(bytes + at, words[at / 64], count - at);
    }
}

void gather(std::uint8_t* bytes,
            const std::uint64_t* words,
            const std::uint64_t* masks,
            std::size_t count)
{
    std::uint64_t waiting = 0;
    std::size_t filled = 0; // bits of waiting
    for (; filled < count; ++words, ++masks) {
        const std::uint64_t taken = extract_bits(*words, *masks);
        const std::size_t room = 64 - filled;
        waiting |= taken << filled;
        filled += __builtin_popcountll(*masks);
        if (filled >= 64) {
            unpack_word(bytes, waiting);
            waiting = taken >> 1 >> (room - 1);
            bytes += 64;
            filled -= 64;
            count -= 64;
        }
    }
    if (count > 0) {
        unpack_first(bytes, waiting, count);
    }
}

void scatter(std::uint64_t* words,
             const std::uint8_t* bytes,
             const std::uint64_t* masks,
             std::size_t count)
{
    for (std::size_t at = 0; at < count; ++words, ++masks) {
        *words |= deposit_bits(pack_up_to(bytes + at, count - at), *masks);
        at += __builtin_popcountll(*masks);
    }
}

template <typename Word>
GCD_INLINE Word transform_within(Word bits)
{
    bits = bits ^ (bits >> 1 & 0x5555555555555555U);
    bits = bits ^ (bits >> 2 & 0x3333333333333333U);
    bits = bits ^ (bits >> 4 & 0x0F0F0F0F0F0F0F0FU);
    bits = bits ^ (bits >> 8 & 0x00FF00FF00FF00FFU);
    bits = bits ^ (bits >> 16 & 0x0000FFFF0000FFFFU);
    return bits ^ bits >> 32;
}

template <std::size_t Half, typename Words>
GCD_INLINE Words transform_across(const Words& words)
{
    return blend<Half>(words, words ^ swap_lanes<Half>(words));
}

void polar_transform(std::uint64_t* words, const std::uint64_t* from, std::size_t count)
{
    if (count == 1) {
        words[0] = transform_within(from[0]);
        return;
    }
    // A wide load would wait for words that have just been stored one by one.
    if (count == 2) {
        const std::uint64_t second = transform_within(from[1]);
        words[0] = transform_within(from[0]) ^ second;
        words[1] = second;
        return;
    }
    using four = lanes<std::uint64_t, 4>;
    for (std::size_t at = 0; at < count; at += 4) {
        transform_across<2>(transform_across<1>(transform_within(four::load(from + at))))
            .store(words + at);
    }
    for (std::size_t half = 4; half < count; half *= 2) {
        for (std::size_t at = 0; at < count; at = (at + 4 + half) & ~half) {
            (four::load(words + at) ^ four::load(words + at + half)).store(words + at);
        }
    }
}

GCD_INLINE void multiply_rows(std::uint32_t* product,
                              const std::uint64_t* matrix,
                              std::size_t rows,
                              const std::uint64_t* vector,
                              std::size_t words)
{
    for (std::size_t first = 0; first < rows; first += 32) {
        std::uint32_t bits = 0;
        for (std::size_t row = rows < first + 32 ? rows : first + 32; row-- > first;) {
            const std::uint64_t* entries = matrix + row * words;
            std::uint64_t sum = entries[0] & vector[0];
            for (std::size_t word = 1; word < words; ++word) {
                sum ^= entries[word] & vector[word];
            }
            bits = 2 * bits + __builtin_parityll(sum);
        }
        product[first / 32] = bits;
    }
}

void multiply(std::uint32_t* product,
              const std::uint64_t* matrix,
              std::size_t rows,
              const std::uint64_t* vector,
              std::size_t words)
{
    // Short codes get a copy with no inner loop.
    if (words == 1) {
        multiply_rows(product, matrix, rows, vector, 1);
    } else {
        multiply_rows(product, matrix, rows, vector, words);
    }
}

} // namespace

extern const bit_kernels bits{ pack, unpack, gather, scatter, polar_transform, multiply };

} // namespace gr::gcd::GCD_ISA
