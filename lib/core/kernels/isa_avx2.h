// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/kernels/isa_x86.h"

// The rest of isa_generic.h's operations, for AVX2.
namespace gr::gcd::avx2 {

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

inline u32x8 load_widened(const std::uint16_t* values)
{
    return u32x8(_mm256_cvtepu16_epi32(__m128i(repeat_eight<u16x8>(values))));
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

} // namespace gr::gcd::avx2
