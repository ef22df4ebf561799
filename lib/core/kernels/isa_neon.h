// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/kernels/isa_generic.h"

#include <arm_neon.h>

#include <cstddef>
#include <cstdint>

// isa_generic.h's operations for ARM. On 32-bit ARM, floats stay scalar: its NEON would
// flush the smallest to zero, and so decide otherwise than every other set.
namespace gr::gcd::neon {

using generic::deposit_bits;
using generic::extract_bits;
using generic::f32x4;
using generic::load_at_most;
using generic::pack_signs;
using generic::pack_word;
using generic::register_bytes;
using generic::repeat_eight;
using generic::u16x8;
using generic::u32x4;
using generic::unpack_first;
using generic::unpack_word;

inline u16x8 add_signed(u16x8 a, u16x8 b)
{
    return u16x8(vqaddq_s16(int16x8_t(a), int16x8_t(b)));
}

inline u16x8 subtract_signed(u16x8 a, u16x8 b)
{
    return u16x8(vqsubq_s16(int16x8_t(a), int16x8_t(b)));
}

inline u16x8 add_unsigned(u16x8 a, u16x8 b)
{
    return u16x8(vqaddq_u16(uint16x8_t(a), uint16x8_t(b)));
}

inline u16x8 absolute(u16x8 a) { return u16x8(vabsq_s16(int16x8_t(a))); }

inline u32x4 load_widened(const std::uint16_t* values)
{
    return u32x4(vmovl_u16(vld1_u16(values)));
}

inline u16x8 power_of_two(u16x8 exponent)
{
    return u16x8(vshlq_u16(vdupq_n_u16(1), int16x8_t(exponent)));
}

inline uint8x16_t byte_indices(u16x8 index)
{
    return uint8x16_t(index * 0x0202 + 0x0100);
}

#ifdef __aarch64__

inline unsigned less_bits(f32x4 a, f32x4 b)
{
    return vaddvq_u32(uint32x4_t(u32x4(a < b) & u32x4{ 1, 2, 4, 8 }));
}

inline unsigned less_bits(u16x8 a, u16x8 b)
{
    return vaddvq_u16(uint16x8_t(u16x8(a < b) & u16x8{ 1, 2, 4, 8, 16, 32, 64, 128 }));
}

inline bool any_less(u16x8 a, u16x8 b) { return vmaxvq_u16(uint16x8_t(a < b)) != 0; }

inline u16x8 permute_eights(u16x8 table, u16x8 index)
{
    return u16x8(vqtbl1q_u8(uint8x16_t(table), byte_indices(index & 7)));
}

template <std::size_t Parts>
u16x8 permute_across(const u16x8* table, u16x8 index)
{
    const auto* table_bytes = reinterpret_cast<const std::uint8_t*>(table);
    if constexpr (Parts == 1) {
        return u16x8(vqtbl1q_u8(vld1q_u8(table_bytes), byte_indices(index)));
    } else if constexpr (Parts == 2) {
        return u16x8(vqtbl2q_u8(vld1q_u8_x2(table_bytes), byte_indices(index)));
    } else if constexpr (Parts <= 16) {
        // A lookup takes 64 bytes, and leaves alone the lanes whose index lies beyond.
        uint8x16_t result = vqtbl4q_u8(vld1q_u8_x4(table_bytes), byte_indices(index));
        for (std::uint8_t part = 4; part < Parts; part += 4) {
            result = vqtbx4q_u8(result,
                                vld1q_u8_x4(table_bytes + 16 * part),
                                vsubq_u8(byte_indices(index), vdupq_n_u8(16 * part)));
        }
        return u16x8(result);
    } else {
        return generic::gather(table, index);
    }
}

inline f32x4 look_up(const float* table, u32x4 index)
{
    const u32x4 bytes = (index & 15) * 0x04040404 + 0x03020100;
    return f32x4(vqtbl4q_u8(vld1q_u8_x4(reinterpret_cast<const std::uint8_t*>(table)),
                            uint8x16_t(bytes)));
}

#else

using generic::less_bits;
using generic::look_up;

inline bool any_less(u16x8 a, u16x8 b)
{
    const auto less = uint32x2_t(vmovn_u16(uint16x8_t(a < b)));
    return vget_lane_u32(vpmax_u32(less, less), 0) != 0;
}

inline u16x8 permute_eights(u16x8 table, u16x8 index)
{
    const uint8x8x2_t halves{ { vget_low_u8(uint8x16_t(table)),
                                vget_high_u8(uint8x16_t(table)) } };
    const uint8x16_t bytes = byte_indices(index & 7);
    return u16x8(vcombine_u8(vtbl2_u8(halves, vget_low_u8(bytes)),
                             vtbl2_u8(halves, vget_high_u8(bytes))));
}

template <std::size_t Parts>
u16x8 permute_across(const u16x8* table, u16x8 index)
{
    if constexpr (Parts == 1) {
        return permute_eights(*table, index);
    } else if constexpr (Parts <= 4) {
        // Low and high bytes are looked up apart, so that one table holds 32 lanes.
        const auto* table_bytes = reinterpret_cast<const std::uint8_t*>(table);
        const uint8x16x2_t first = vld2q_u8(table_bytes);
        const uint8x16x2_t last = vld2q_u8(table_bytes + 16 * (Parts - 2));
        const auto look_up_bytes = [&](std::size_t high) {
            const uint8x8x4_t bytes{ { vget_low_u8(first.val[high]),
                                       vget_high_u8(first.val[high]),
                                       vget_low_u8(last.val[high]),
                                       vget_high_u8(last.val[high]) } };
            return vtbl4_u8(bytes, vmovn_u16(uint16x8_t(index)));
        };
        const uint8x8x2_t both = vzip_u8(look_up_bytes(0), look_up_bytes(1));
        return u16x8(vcombine_u8(both.val[0], both.val[1]));
    } else {
        return generic::gather(table, index);
    }
}

#endif

} // namespace gr::gcd::neon
