// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <cstdint>

// The few register operations that the compiler's vector extensions lack, in plain C++.
// This file is their specification; isa_x86.h and isa_neon.h give the same results.
namespace gr::gcd::generic {

constexpr std::size_t register_bytes = 16;

using u16x8 = std::uint16_t __attribute__((vector_size(16)));
using i16x8 = std::int16_t __attribute__((vector_size(16)));
using u32x4 = std::uint32_t __attribute__((vector_size(16)));
using f32x4 = float __attribute__((vector_size(16)));

//! The int16 limit on the side of each lane's sign.
inline u16x8 limit_towards(u16x8 a) { return (a >> 15) + 0x7fff; }

//! a + b as int16, saturating.
inline u16x8 add_signed(u16x8 a, u16x8 b)
{
    const u16x8 sum = a + b;
    return i16x8((sum ^ a) & (sum ^ b)) < 0 ? limit_towards(a) : sum;
}

//! a - b as int16, saturating.
inline u16x8 subtract_signed(u16x8 a, u16x8 b)
{
    const u16x8 difference = a - b;
    return i16x8((a ^ b) & (a ^ difference)) < 0 ? limit_towards(a) : difference;
}

//! a + b as uint16, saturating.
inline u16x8 add_unsigned(u16x8 a, u16x8 b)
{
    const u16x8 sum = a + b;
    return sum | u16x8(sum < a);
}

//! Bit i says whether a[i] < b[i].
inline unsigned less_bits(f32x4 a, f32x4 b)
{
    unsigned bits = 0;
    for (int lane = 0; lane < 4; ++lane) {
        bits |= static_cast<unsigned>(a[lane] < b[lane]) << lane;
    }
    return bits;
}

//! Reads no more than \p count values. The other lanes are zero.
inline f32x4 load_at_most(const float* values, std::size_t count)
{
    f32x4 result{};
    for (std::size_t lane = 0; lane < 4 && lane < count; ++lane) {
        result[lane] = values[lane];
    }
    return result;
}

inline bool any_less(u16x8 a, u16x8 b)
{
    const auto less = u32x4(a < b);
    return (less[0] | less[1] | less[2] | less[3]) != 0;
}

//! Eight values, repeated to fill a register.
template <typename Register>
Register repeat_eight(const std::uint16_t* values)
{
    Register result;
    __builtin_memcpy(&result, values, 16);
    return result;
}

//! Lane index of a table of Parts registers. The index wraps around.
template <std::size_t Parts>
__attribute__((noinline)) u16x8 permute_across(const u16x8* table, u16x8 index)
{
    const auto* values = reinterpret_cast<const std::uint16_t*>(table);
    u16x8 result{};
    for (int lane = 0; lane < 8; ++lane) {
        result[lane] = values[index[lane] % (8 * Parts)];
    }
    return result;
}

//! table[index % 8], within each group of eight lanes.
inline u16x8 permute_eights(u16x8 table, u16x8 index)
{
    return permute_across<1>(&table, index);
}

//! For exponents below 16.
inline u16x8 power_of_two(u16x8 exponent)
{
    // SSE2 shifts all lanes alike, so each bit of the exponent has its turn.
    u16x8 power = (exponent & 1) + 1;
    power = (exponent & 2) != 0 ? power << 2 : power;
    power = (exponent & 4) != 0 ? power << 4 : power;
    return (exponent & 8) != 0 ? power << 8 : power;
}

//! table[index % 16].
inline f32x4 look_up(const float* table, u32x4 index)
{
    index &= 15;
    return f32x4{ table[index[0]], table[index[1]], table[index[2]], table[index[3]] };
}

//! The lowest bits of 64 bytes.
inline std::uint64_t pack_word(const std::uint8_t* bytes)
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
inline std::uint64_t pack_signs(const std::uint16_t* values)
{
    std::uint8_t bytes[64];
    for (std::size_t at = 0; at < 64; ++at) {
        bytes[at] = values[at] >> 15;
    }
    return pack_word(bytes);
}

//! 64 bytes, each 0 or 1.
inline void unpack_word(std::uint8_t* bytes, std::uint64_t word)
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
inline void unpack_first(std::uint8_t* bytes, std::uint64_t word, std::size_t count)
{
    std::uint8_t all[64];
    unpack_word(all, word);
    __builtin_memcpy(bytes, all, count);
}

//! The bits of \p word under \p mask, moved down to be adjacent.
inline std::uint64_t extract_bits(std::uint64_t word, std::uint64_t mask)
{
    std::uint64_t result = 0;
    for (int filled = 0; mask != 0; mask &= mask - 1, ++filled) {
        result |= ((word >> __builtin_ctzll(mask)) & 1U) << filled;
    }
    return result;
}

//! The low bits of \p word, spread over the ones of \p mask.
inline std::uint64_t deposit_bits(std::uint64_t word, std::uint64_t mask)
{
    std::uint64_t result = 0;
    for (; mask != 0; mask &= mask - 1, word >>= 1) {
        result |= (word & 1U) << __builtin_ctzll(mask);
    }
    return result;
}

} // namespace gr::gcd::generic
