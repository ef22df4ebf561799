// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/kernels/isa_x86.h"

// The rest of isa_generic.h's operations, for AVX-512.
namespace gr::gcd::avx512 {

constexpr std::size_t register_bytes = 64;

using u32x16 = std::uint32_t __attribute__((vector_size(64)));
using f32x16 = float __attribute__((vector_size(64)));

// GCC makes a comparison and a blend of the plain form if one side is constant.
GCD_BINARY(lesser, f32x16, __m512, _mm512_min_ps)
GCD_BINARY(greater, f32x16, __m512, _mm512_max_ps)

inline unsigned less_bits(f32x16 a, f32x16 b) { return _mm512_cmplt_ps_mask(a, b); }

inline f32x16 load_at_most(const float* values, std::size_t count)
{
    return _mm512_maskz_loadu_ps(_bzhi_u32(0xffff, count), values);
}

inline u32x16 load_widened(const std::uint16_t* values)
{
    return u32x16(_mm512_cvtepu16_epi32(
        _mm256_loadu_si256(reinterpret_cast<const __m256i*>(values))));
}

inline unsigned less_bits(u16x32 a, u16x32 b)
{
    return _mm512_cmplt_epu16_mask(__m512i(a), __m512i(b));
}

inline bool any_less(u16x32 a, u16x32 b) { return less_bits(a, b) != 0; }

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

GCD_BINARY(shift_left, u16x8, __m128i, _mm_sllv_epi16)
GCD_BINARY(shift_left, u16x16, __m256i, _mm256_sllv_epi16)
GCD_BINARY(shift_left, u16x32, __m512i, _mm512_sllv_epi16)

template <typename Register>
Register power_of_two(Register exponent)
{
    return shift_left(1 - Register{}, exponent);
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

} // namespace gr::gcd::avx512
