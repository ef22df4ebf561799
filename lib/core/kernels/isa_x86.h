// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// GCC 12 warns about the deliberately undefined values inside its own AVX-512 header.
#pragma GCC diagnostic push
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#pragma GCC diagnostic ignored "-Wuninitialized"
#endif
#include <immintrin.h>
#pragma GCC diagnostic pop

#include "core/kernels/isa_generic.h"

#include <cstddef>
#include <cstdint>

// Those of isa_generic.h's operations that the sets for x86 have in common.
namespace gr::gcd::GCD_ISA {

using generic::u16x8;

#define GCD_BINARY(name, Register, Native, intrinsic)     \
    inline Register name(Register a, Register b)          \
    {                                                     \
        return Register(intrinsic(Native(a), Native(b))); \
    }
#define GCD_WORD_OPERATIONS(Register, Native, prefix)                  \
    GCD_BINARY(add_signed, Register, Native, prefix##_adds_epi16)      \
    GCD_BINARY(subtract_signed, Register, Native, prefix##_subs_epi16) \
    GCD_BINARY(add_unsigned, Register, Native, prefix##_adds_epu16)    \
    GCD_BINARY(add_bytes, Register, Native, prefix##_adds_epu8)        \
    GCD_BINARY(shuffle_bytes, Register, Native, prefix##_shuffle_epi8) \
    inline Register absolute(Register a)                               \
    {                                                                  \
        return Register(prefix##_abs_epi16(Native(a)));                \
    }

GCD_WORD_OPERATIONS(u16x8, __m128i, _mm)

inline unsigned less_bits(u16x8 a, u16x8 b)
{
    return _mm_movemask_epi8(_mm_packs_epi16(__m128i(a < b), __m128i{}));
}

inline bool any_less(u16x8 a, u16x8 b)
{
    const __m128i excess = _mm_subs_epu16(__m128i(b), __m128i(a));
    return _mm_testz_si128(excess, excess) == 0;
}

#ifdef __AVX2__

using u16x16 = std::uint16_t __attribute__((vector_size(32)));

GCD_WORD_OPERATIONS(u16x16, __m256i, _mm256)

inline bool any_less(u16x16 a, u16x16 b)
{
    const __m256i excess = _mm256_subs_epu16(__m256i(b), __m256i(a));
    return _mm256_testz_si256(excess, excess) == 0;
}

inline unsigned less_bits(u16x16 a, u16x16 b)
{
    const auto less = __m256i(a < b);
    return _mm_movemask_epi8(
        _mm_packs_epi16(_mm256_castsi256_si128(less), _mm256_extracti128_si256(less, 1)));
}

inline std::uint64_t extract_bits(std::uint64_t word, std::uint64_t mask)
{
    return _pext_u64(word, mask);
}

inline std::uint64_t deposit_bits(std::uint64_t word, std::uint64_t mask)
{
    return _pdep_u64(word, mask);
}

#endif

#ifdef __AVX512BW__

using u16x32 = std::uint16_t __attribute__((vector_size(64)));

GCD_WORD_OPERATIONS(u16x32, __m512i, _mm512)

#endif

template <typename Register>
Register repeat_eight(const std::uint16_t* values)
{
    const __m128i eight = _mm_loadu_si128(reinterpret_cast<const __m128i*>(values));
    if constexpr (sizeof(Register) == 16) {
        return Register(eight);
    } else if constexpr (sizeof(Register) == 32) {
        return Register(_mm256_broadcastsi128_si256(eight));
    } else {
        return Register(_mm512_broadcast_i32x4(eight));
    }
}

//! The two byte indices of each 16-bit lane index.
template <typename Register>
Register byte_indices(Register index)
{
    return (index + index) + (index << 9) + 0x0100;
}

template <typename Register>
Register permute_eights(Register table, Register index)
{
    return shuffle_bytes(table, byte_indices(index));
}

#ifndef __AVX512BW__

//! Added to byte indices, it sets the top bit of those past 15, which then read a zero.
constexpr std::uint16_t past_sixteen_bytes = 0x7070;

template <std::size_t Parts, typename Register>
Register permute_across(const Register* table, Register index)
{
    constexpr std::size_t eights = Parts * sizeof(Register) / 16;
    if constexpr (Parts > 4) {
        return generic::gather(table, index);
    } else {
        // Bytes are shuffled only within 128 bits, so every eight lanes are asked in
        // turn.
        const auto* values = reinterpret_cast<const std::uint16_t*>(table);
        Register bytes = byte_indices(index);
        Register result{};
        for (std::size_t eight = 0; eight < eights; ++eight, bytes -= 0x1010) {
            result |= shuffle_bytes(repeat_eight<Register>(values + 8 * eight),
                                    add_bytes(bytes, past_sixteen_bytes - Register{}));
        }
        return result;
    }
}

template <typename Register>
Register power_of_two(Register exponent)
{
    // The bytes 1, 2, 4 ... 128 and eight zeros, which the upper byte reads 8 further on.
    static constexpr std::uint16_t powers[8] = { 0x0201, 0x0804, 0x2010, 0x8040 };
    return shuffle_bytes(repeat_eight<Register>(powers),
                         ((exponent | exponent << 8) ^ 0x0800) + past_sixteen_bytes);
}

#endif

#undef GCD_WORD_OPERATIONS

} // namespace gr::gcd::GCD_ISA
