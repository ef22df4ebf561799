// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernels/isa_generic.h"

#include <arm_neon.h>

#include <cstddef>
#include <cstdint>

// isa_generic.h's operations for 64-bit ARM.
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

inline unsigned less_bits(f32x4 a, f32x4 b)
{
    return vaddvq_u32(uint32x4_t(u32x4(a < b) & u32x4{ 1, 2, 4, 8 }));
}

inline bool any_less(u16x8 a, u16x8 b) { return vmaxvq_u16(uint16x8_t(a < b)) != 0; }

inline u16x8 permute_eights(u16x8 table, u16x8 index)
{
    const u16x8 bytes = (index & 7) * 0x0202 + 0x0100;
    return u16x8(vqtbl1q_u8(uint8x16_t(table), uint8x16_t(bytes)));
}

template <std::size_t Parts>
u16x8 permute_across(const u16x8* table, u16x8 index)
{
    const auto* table_bytes = reinterpret_cast<const std::uint8_t*>(table);
    if constexpr (Parts == 2) {
        const u16x8 bytes = (index & 15) * 0x0202 + 0x0100;
        return u16x8(vqtbl2q_u8(vld1q_u8_x2(table_bytes), uint8x16_t(bytes)));
    } else if constexpr (Parts == 4) {
        const u16x8 bytes = (index & 31) * 0x0202 + 0x0100;
        return u16x8(vqtbl4q_u8(vld1q_u8_x4(table_bytes), uint8x16_t(bytes)));
    } else {
        return generic::permute_across<Parts>(table, index);
    }
}

inline u16x8 power_of_two(u16x8 exponent) { return 1 << exponent; }

inline f32x4 look_up(const float* table, u32x4 index)
{
    const u32x4 bytes = (index & 15) * 0x04040404 + 0x03020100;
    return f32x4(vqtbl4q_u8(vld1q_u8_x4(reinterpret_cast<const std::uint8_t*>(table)),
                            uint8x16_t(bytes)));
}

} // namespace gr::gcd::neon
