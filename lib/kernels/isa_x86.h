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

#include <cstddef>
#include <cstdint>

// isa_generic.h's operations for AVX2, and for AVX-512 when that is the target.
namespace gr::gcd::GCD_ISA {

using u16x8 = std::uint16_t __attribute__((vector_size(16)));
using u16x16 = std::uint16_t __attribute__((vector_size(32)));

#define GCD_BINARY(name, Register, Native, intrinsic)     \
    inline Register name(Register a, Register b)          \
    {                                                     \
        return Register(intrinsic(Native(a), Native(b))); \
    }
#define GCD_WORD_OPERATIONS(Register, Native, prefix)                  \
    GCD_BINARY(add_signed, Register, Native, prefix##_adds_epi16)      \
    GCD_BINARY(subtract_signed, Register, Native, prefix##_subs_epi16) \
    GCD_BINARY(add_unsigned, Register, Native, prefix##_adds_epu16)    \
    GCD_BINARY(shuffle_bytes, Register, Native, prefix##_shuffle_epi8)

GCD_WORD_OPERATIONS(u16x8, __m128i, _mm)
GCD_WORD_OPERATIONS(u16x16, __m256i, _mm256)

//! The two byte indices of each 16-bit lane index.
template <typename Register>
Register byte_indices(Register index)
{
    return (index + index) + (index << 9) + 0x0100;
}

inline bool any_less(u16x8 a, u16x8 b)
{
    const __m128i excess = _mm_subs_epu16(__m128i(b), __m128i(a));
    return _mm_testz_si128(excess, excess) == 0;
}

inline bool any_less(u16x16 a, u16x16 b)
{
    const __m256i excess = _mm256_subs_epu16(__m256i(b), __m256i(a));
    return _mm256_testz_si256(excess, excess) == 0;
}

inline std::uint64_t extract_bits(std::uint64_t word, std::uint64_t mask)
{
    return _pext_u64(word, mask);
}

inline std::uint64_t deposit_bits(std::uint64_t word, std::uint64_t mask)
{
    return _pdep_u64(word, mask);
}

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

#ifdef __AVX512BW__

constexpr std::size_t register_bytes = 64;

using u16x32 = std::uint16_t __attribute__((vector_size(64)));
using u32x16 = std::uint32_t __attribute__((vector_size(64)));
using f32x16 = float __attribute__((vector_size(64)));

GCD_WORD_OPERATIONS(u16x32, __m512i, _mm512)

// GCC makes a comparison and a blend of the plain form if one side is constant.
GCD_BINARY(lesser, f32x16, __m512, _mm512_min_ps)
GCD_BINARY(greater, f32x16, __m512, _mm512_max_ps)

inline unsigned less_bits(f32x16 a, f32x16 b) { return _mm512_cmplt_ps_mask(a, b); }

inline f32x16 load_at_most(const float* values, std::size_t count)
{
    return _mm512_maskz_loadu_ps(_bzhi_u32(0xffff, count), values);
}

inline bool any_less(u16x32 a, u16x32 b)
{
    return _mm512_cmplt_epu16_mask(__m512i(a), __m512i(b)) != 0;
}

inline u16x8 permute_eights(u16x8 table, u16x8 index)
{
    return u16x8(_mm_permutexvar_epi16(__m128i(index), __m128i(table)));
}

template <std::size_t Parts>
u16x16 permute_across(const u16x16* table, u16x16 index)
{
    return u16x16(_mm256_permutexvar_epi16(__m256i(index), __m256i(table[0])));
}

template <std::size_t Parts>
u16x32 permute_across(const u16x32* table, u16x32 index)
{
    if constexpr (Parts == 1) {
        return u16x32(_mm512_permutexvar_epi16(__m512i(index), __m512i(table[0])));
    } else if constexpr (Parts == 2) {
        return u16x32(_mm512_permutex2var_epi16(
            __m512i(table[0]), __m512i(index), __m512i(table[1])));
    } else {
        constexpr std::uint16_t upper_half = Parts * 16;
        return (index & upper_half) != 0
                   ? permute_across<Parts / 2>(table + Parts / 2, index)
                   : permute_across<Parts / 2>(table, index);
    }
}

template <typename Register>
Register power_of_two(Register exponent)
{
    return 1 << exponent;
}

inline f32x16 look_up(const float* table, u32x16 index)
{
    return _mm512_permutexvar_ps(__m512i(index), _mm512_loadu_ps(table));
}

inline std::uint64_t pack_word(const std::uint8_t* bytes)
{
    return _mm512_test_epi8_mask(_mm512_loadu_si512(bytes), _mm512_set1_epi8(1));
}

inline std::uint64_t pack_signs(const std::uint16_t* values)
{
    return _mm512_movepi16_mask(_mm512_loadu_si512(values)) |
           std::uint64_t{ _mm512_movepi16_mask(_mm512_loadu_si512(values + 32)) } << 32;
}

inline void unpack_word(std::uint8_t* bytes, std::uint64_t word)
{
    _mm512_storeu_si512(bytes, _mm512_maskz_set1_epi8(word, 1));
}

inline void unpack_first(std::uint8_t* bytes, std::uint64_t word, std::size_t count)
{
    _mm512_mask_storeu_epi8(
        bytes, _bzhi_u64(~0ULL, count), _mm512_maskz_set1_epi8(word, 1));
}

#else

constexpr std::size_t register_bytes = 32;

using u32x8 = std::uint32_t __attribute__((vector_size(32)));
using f32x8 = float __attribute__((vector_size(32)));

GCD_BINARY(lesser, f32x8, __m256, _mm256_min_ps)
GCD_BINARY(greater, f32x8, __m256, _mm256_max_ps)

inline unsigned less_bits(f32x8 a, f32x8 b) { return _mm256_movemask_ps(f32x8(a < b)); }

inline f32x8 load_at_most(const float* values, std::size_t count)
{
    const u32x8 lane{ 0, 1, 2, 3, 4, 5, 6, 7 };
    return _mm256_maskload_ps(values, __m256i(lane < static_cast<std::uint32_t>(count)));
}

template <std::size_t Parts>
u16x16 permute_across(const u16x16* table, u16x16 index)
{
    if constexpr (Parts > 8) {
        return (index & std::uint16_t{ Parts * 8 }) != 0
                   ? permute_across<Parts / 2>(table + Parts / 2, index)
                   : permute_across<Parts / 2>(table, index);
    } else {
        // AVX2 shuffles bytes only within 128 bits, so every eight lanes are asked in
        // turn. The sum sets the top bit of a byte index into any others, which gives
        // zero.
        const auto* values = reinterpret_cast<const std::uint16_t*>(table);
        const u16x16 bytes = byte_indices(index & std::uint16_t{ 16 * Parts - 1 });
        u16x16 result{};
        for (std::size_t eight = 0; eight < 2 * Parts; ++eight) {
            const u16x16 within = bytes ^ static_cast<std::uint16_t>(0x1010 * eight);
            result |= shuffle_bytes(
                repeat_eight<u16x16>(values + 8 * eight),
                u16x16(_mm256_adds_epu8(__m256i(within), _mm256_set1_epi8(0x70))));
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
                         (exponent | exponent << 8) ^ 0x0800);
}

inline f32x8 look_up(const float* table, u32x8 index)
{
    const __m256 low = _mm256_permutevar8x32_ps(_mm256_loadu_ps(table), __m256i(index));
    const __m256 high =
        _mm256_permutevar8x32_ps(_mm256_loadu_ps(table + 8), __m256i(index));
    return _mm256_blendv_ps(low, high, __m256(index << 28));
}

inline std::uint64_t pack_word(const std::uint8_t* bytes)
{
    const auto* halves = reinterpret_cast<const __m256i*>(bytes);
    const auto pack = [](const __m256i* half) -> std::uint64_t {
        return static_cast<std::uint32_t>(
            _mm256_movemask_epi8(_mm256_slli_epi16(_mm256_loadu_si256(half), 7)));
    };
    return pack(halves) | pack(halves + 1) << 32;
}

inline std::uint64_t pack_signs(const std::uint16_t* values)
{
    const auto* quarters = reinterpret_cast<const __m256i*>(values);
    const auto pack = [](const __m256i* two) -> std::uint64_t {
        const __m256i mixed =
            _mm256_packs_epi16(_mm256_loadu_si256(two), _mm256_loadu_si256(two + 1));
        return static_cast<std::uint32_t>(
            _mm256_movemask_epi8(_mm256_permute4x64_epi64(mixed, 0xD8)));
    };
    return pack(quarters) | pack(quarters + 2) << 32;
}

inline void unpack_word(std::uint8_t* bytes, std::uint64_t word)
{
    auto* halves = reinterpret_cast<__m256i*>(bytes);
    constexpr std::int64_t ones = 0x0101010101010101;
    const __m256i source_byte = _mm256_setr_epi64x(0, ones, 2 * ones, 3 * ones);
    const __m256i own_bit =
        _mm256_set1_epi64x(static_cast<std::int64_t>(0x8040201008040201U));
    for (int half = 0; half < 2; ++half) {
        const __m256i copies = _mm256_shuffle_epi8(
            _mm256_set1_epi32(static_cast<int>(word >> (32 * half))), source_byte);
        _mm256_storeu_si256(halves + half,
                            _mm256_min_epu8(copies & own_bit, _mm256_set1_epi8(1)));
    }
}

inline void unpack_first(std::uint8_t* bytes, std::uint64_t word, std::size_t count)
{
    const auto eight_from = [=](std::size_t at) {
        return _pdep_u64(word >> at, 0x0101010101010101U);
    };
    if (count < 8) {
        for (std::size_t at = 0; at < count; ++at) {
            bytes[at] = word >> at & 1U;
        }
        return;
    }
    // The last eight may overlap those before, so that every copy has a fixed size.
    for (std::size_t at = 0; at + 8 < count; at += 8) {
        const std::uint64_t eight = eight_from(at);
        __builtin_memcpy(bytes + at, &eight, 8);
    }
    const std::uint64_t last = eight_from(count - 8);
    __builtin_memcpy(bytes + count - 8, &last, 8);
}

#endif

template <typename Register>
Register permute_eights(Register table, Register index)
{
    return shuffle_bytes(table, byte_indices(index & 7));
}

#undef GCD_WORD_OPERATIONS
#undef GCD_BINARY

} // namespace gr::gcd::GCD_ISA
