// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

// Padding that comes off again: a 1, then zeros (ISO/IEC 9797-1, method 2). Bits are one
// per byte.
namespace gr::gcd {

//! Appends the 1 and as few zeros as make the size a multiple of \p multiple.
inline void add_end_marker(std::vector<std::uint8_t>& bits,
                           std::size_t multiple,
                           std::size_t counted_too = 0)
{
    bits.push_back(1);
    bits.resize(bits.size() +
                (multiple - (bits.size() + counted_too) % multiple) % multiple);
}

//! The bits before the padding; nothing if there is none, or it leaves part of a byte.
inline std::optional<std::size_t>
length_before_marker(const std::uint8_t* bits, std::size_t count, bool whole_bytes)
{
    while (count > 0 && bits[count - 1] == 0) {
        --count;
    }
    return count == 0 || (whole_bytes && count % 8 != 1) ? std::nullopt
                                                         : std::optional(count - 1);
}

} // namespace gr::gcd
