// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <cstdint>

namespace gr::gcd {

enum class input_format {
    float32, //!< "float"
    int8,    //!< signed soft values
    bits,    //!< hard decisions, one per byte
    packed,  //!< hard decisions, eight per byte
};

constexpr bool is_hard(input_format format)
{
    return format == input_format::bits || format == input_format::packed;
}

/*!
 * A decoder's input in any format. Of a byte of \c bits only the lowest bit counts.
 * Packed bytes hold their first bit in the most significant place, and frames follow one
 * another with no padding.
 */
struct input_items {
    const void* items = nullptr;
    input_format format = input_format::float32;
    std::size_t first = 0; //!< so many values are skipped, which need not be whole bytes
    //! For algorithm::genie: the bits that were sent, one per byte, skipped alike.
    const std::uint8_t* sent = nullptr;

    //! The same input, so many \p values later.
    input_items after(std::size_t values) const
    {
        return { items, format, first + values, sent };
    }
};

} // namespace gr::gcd
