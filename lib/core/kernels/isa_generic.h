// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <cstdint>

// The few register operations that the compiler's vector extensions lack, in plain C++.
// This file is their specification, and the other isa_*.h give the same results. They
// borrow from it, so all is static: no set may run another's compiled copy.
namespace gr::gcd::generic {

constexpr std::size_t register_bytes = 16;

using u16x8 = std::uint16_t __attribute__((vector_size(16)));
using i16x8 = std::int16_t __attribute__((vector_size(16)));
using u32x4 = std::uint32_t __attribute__((vector_size(16)));
using f32x4 = float __attribute__((vector_size(16)));

//! The int16 limit on the side of each lane's sign.
static inline u16x8 limit_towards(u16x8 a) { return (a >> 15) + 0x7fff; }

//! a + b as int16, saturating.
static inline u16x8 add_signed(u16x8 a, u16x8 b)
{
    const u16x8 sum = a + b;
    return i16x8((sum ^ a) & (sum ^ b)) < 0 ? limit_towards(a) : sum;
}

//! a - b as int16, saturating.
static inline u16x8 subtract_signed(u16x8 a, u16x8 b)
{
    const u16x8 difference = a - b;
    return i16x8((a ^ b) & (a ^ difference)) < 0 ? limit_towards(a) : difference;
}

//! a + b as uint16, saturating.
static inline u16x8 add_unsigned(u16x8 a, u16x8 b)
{
    const u16x8 sum = a + b;
    return sum | u16x8(sum < a);
}

//! Bit i says whether a[i] < b[i].
static inline unsigned less_bits(f32x4 a, f32x4 b)
{
    unsigned bits = 0;
    for (int lane = 0; lane < 4; ++lane) {
        bits |= static_cast<unsigned>(a[lane] < b[lane]) << lane;
    }
    return bits;
}

//! Reads no more than \p count values. The other lanes are zero.
static inline f32x4 load_at_most(const float* values, std::size_t count)
{
    f32x4 result{};
    for (std::size_t lane = 0; lane < 4 && lane < count; ++lane) {
        result[lane] = values[lane];
    }
    return result;
}

static inline unsigned less_bits(u16x8 a, u16x8 b)
{
    const auto bits = u32x4(u16x8(a < b) & u16x8{ 1, 2, 4, 8, 16, 32, 64, 128 });
    const std::uint32_t all = bits[0] | bits[1] | bits[2] | bits[3];
    return (all | all >> 16) & 0xffU;
}

static inline bool any_less(u16x8 a, u16x8 b) { return less_bits(a, b) != 0; }

//! |a| as int16, which for -32768 is 32768.
static inline u16x8 absolute(u16x8 a) { return i16x8(a) < 0 ? 0 - a : a; }

//! As many values as the register has lanes of 32 bits.
static inline u32x4 load_widened(const std::uint16_t* values)
{
    return u32x4{ values[0], values[1], values[2], values[3] };
}

//! Eight values, repeated to fill a register.
template <typename Register>
static Register repeat_eight(const std::uint16_t* values)
{
    Register result;
    __builtin_memcpy(&result, values, 16);
    return result;
}

//! permute_across() lane by lane, which on any set is fastest for a long table.
template <typename Register>
static Register gather(const Register* table, Register index)
{
    const auto* values = reinterpret_cast<const std::uint16_t*>(table);
    Register result{};
    for (std::size_t lane = 0; lane < sizeof(Register) / 2; ++lane) {
        result[lane] = values[index[lane]];
    }
    return result;
}

//! Lane index of a table of Parts registers.
template <std::size_t Parts>
__attribute__((noinline)) static u16x8 permute_across(const u16x8* table, u16x8 index)
{
    return gather(table, index);
}

//! table[index % 8], within each group of eight lanes. The index is below 64.
static inline u16x8 permute_eights(u16x8 table, u16x8 index)
{
    return permute_across<1>(&table, index & 7);
}

//! For exponents below 64. It is 0 from 16 on.
static inline u16x8 power_of_two(u16x8 exponent)
{
    // SSE2 shifts all lanes alike, so each bit of the exponent has its turn.
    u16x8 power = ((exponent & 1) + 1) & u16x8(exponent < 16);
    power = (exponent & 2) != 0 ? power << 2 : power;
    power = (exponent & 4) != 0 ? power << 4 : power;
    return (exponent & 8) != 0 ? power << 8 : power;
}

//! table[index % 16].
static inline f32x4 look_up(const float* table, u32x4 index)
{
    index &= 15;
    return f32x4{ table[index[0]], table[index[1]], table[index[2]], table[index[3]] };
}

//! The lowest bits of 64 bytes.
static inline std::uint64_t pack_word(const std::uint8_t* bytes)
{
    std::uint64_t word = 0;
    for (std::size_t byte = 0; byte < 8; ++byte) {
        std::uint64_t eight = 0;
        __builtin_memcpy(&eight, bytes + 8 * byte, 8);
        // The product gathers bit 0 of each byte in the top byte.
        word |= ((eight & 0x0101010101010101U) * 0x0102040810204080U) >> 56 << (8 * byte);
    }
    return word;
}

//! The top bits of 64 values.
static inline std::uint64_t pack_signs(const std::uint16_t* values)
{
    std::uint8_t bytes[64];
    for (std::size_t at = 0; at < 64; ++at) {
        bytes[at] = values[at] >> 15;
    }
    return pack_word(bytes);
}

//! 64 bytes, each 0 or 1.
static inline void unpack_word(std::uint8_t* bytes, std::uint64_t word)
{
    for (std::size_t byte = 0; byte < 8; ++byte) {
        const std::uint64_t copies = ((word >> (8 * byte)) & 0xffU) * 0x0101010101010101U;
        // Byte i keeps bit i, and the sum carries that bit to the top of the byte.
        const std::uint64_t tops = (copies & 0x8040201008040201U) + 0x7f7f7f7f7f7f7f7fU;
        const std::uint64_t eight = (tops >> 7) & 0x0101010101010101U;
        __builtin_memcpy(bytes + 8 * byte, &eight, 8);
    }
}

//! The first \p count of those, which is less than 64.
static inline void
unpack_first(std::uint8_t* bytes, std::uint64_t word, std::size_t count)
{
    std::uint8_t all[64];
    unpack_word(all, word);
    __builtin_memcpy(bytes, all, count);
}

//! The bits of \p word under \p mask, moved down to be adjacent.
static inline std::uint64_t extract_bits(std::uint64_t word, std::uint64_t mask)
{
    std::uint64_t result = 0;
    // A run of ones at a time, since the masks of codes have long ones.
    for (int filled = 0; mask != 0;) {
        const int start = __builtin_ctzll(mask);
        const std::uint64_t carried = mask + (mask & (0 - mask));
        result |= (word & mask & ~carried) >> start << filled;
        filled += (carried == 0 ? 64 : __builtin_ctzll(carried)) - start;
        mask &= carried;
    }
    return result;
}

//! The low bits of \p word, spread over the ones of \p mask.
static inline std::uint64_t deposit_bits(std::uint64_t word, std::uint64_t mask)
{
    std::uint64_t result = 0;
    for (; mask != 0; mask &= mask - 1, word >>= 1) {
        result |= (word & 1U) << __builtin_ctzll(mask);
    }
    return result;
}

} // namespace gr::gcd::generic
