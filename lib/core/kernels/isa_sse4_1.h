// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/kernels/isa_x86.h"

// The rest of isa_generic.h's operations, for SSE4.1.
namespace gr::gcd::sse4_1 {

using generic::deposit_bits;
using generic::extract_bits;
using generic::f32x4;
using generic::load_at_most;
using generic::look_up;
using generic::register_bytes;
using generic::u32x4;
using generic::unpack_first;

GCD_BINARY(lesser, f32x4, __m128, _mm_min_ps)
GCD_BINARY(greater, f32x4, __m128, _mm_max_ps)

inline unsigned less_bits(f32x4 a, f32x4 b) { return _mm_movemask_ps(f32x4(a < b)); }

inline u32x4 load_widened(const std::uint16_t* values)
{
    return u32x4(
        _mm_cvtepu16_epi32(_mm_loadl_epi64(reinterpret_cast<const __m128i*>(values))));
}

inline std::uint64_t pack_word(const std::uint8_t* bytes)
{
    const auto* quarters = reinterpret_cast<const __m128i*>(bytes);
    std::uint64_t word = 0;
    for (std::size_t at = 4; at-- > 0;) {
        word = word << 16 |
               _mm_movemask_epi8(_mm_slli_epi16(_mm_loadu_si128(quarters + at), 7));
    }
    return word;
}

inline std::uint64_t pack_signs(const std::uint16_t* values)
{
    const auto* eights = reinterpret_cast<const __m128i*>(values);
    std::uint64_t word = 0;
    for (std::size_t at = 4; at-- > 0;) {
        word = word << 16 |
               _mm_movemask_epi8(_mm_packs_epi16(_mm_loadu_si128(eights + 2 * at),
                                                 _mm_loadu_si128(eights + 2 * at + 1)));
    }
    return word;
}

inline void unpack_word(std::uint8_t* bytes, std::uint64_t word)
{
    auto* quarters = reinterpret_cast<__m128i*>(bytes);
    const __m128i source_byte = _mm_set_epi64x(0x0101010101010101, 0);
    const __m128i own_bit =
        _mm_set1_epi64x(static_cast<std::int64_t>(0x8040201008040201U));
    for (std::size_t at = 0; at < 4; ++at, word >>= 16) {
        const __m128i copies =
            _mm_shuffle_epi8(_mm_cvtsi32_si128(static_cast<int>(word)), source_byte);
        _mm_storeu_si128(quarters + at, _mm_min_epu8(copies & own_bit, _mm_set1_epi8(1)));
    }
}

} // namespace gr::gcd::sse4_1
