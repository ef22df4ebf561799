// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>

namespace gr::gcd {

//! ln 2. Soft weights are in nats, and evidence is in bits.
constexpr double nats_per_bit = 0.6931471805599453;

//! A soft weight that no word reaches.
constexpr float no_bound = std::numeric_limits<float>::infinity();

constexpr std::size_t round_up(std::size_t count, std::size_t multiple)
{
    return (count + multiple - 1) / multiple * multiple;
}

//! The least that is not below \p value.
constexpr std::size_t next_power_of_two(std::size_t value)
{
    std::size_t power = 1;
    while (power < value) {
        power *= 2;
    }
    return power;
}

constexpr bool is_power_of_two(std::size_t value)
{
    return value != 0 && (value & (value - 1)) == 0;
}

//! SplitMix64's finaliser: neighbouring inputs give unrelated outputs.
inline std::uint64_t hashed(std::uint64_t value)
{
    value += 0x9E3779B97F4A7C15U;
    value = (value ^ value >> 30) * 0xBF58476D1CE4E5B9U;
    value = (value ^ value >> 27) * 0x94D049BB133111EBU;
    return value ^ value >> 31;
}

} // namespace gr::gcd
