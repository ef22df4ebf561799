// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/polar/lane_rows.h"

namespace gr::gcd::GCD_ISA {

//! A priority queue of one 16-bit value for each of Count lanes. It has no branch.
template <std::size_t Count>
class lane_queue
{
public:
    struct entry {
        std::uint32_t value;
        std::size_t lane;
    };

    GCD_INLINE explicit lane_queue(const row_of<Count>& values)
        : d_keys(widened(values) << 16 | keys::iota())
    {
    }

    //! Of equal values, that of the lowest lane.
    GCD_INLINE entry least() const
    {
        const std::uint32_t key = smallest(d_keys);
        return { key >> 16, key & 0xffffU };
    }

    //! The \p value saturates.
    GCD_INLINE void set(std::size_t lane, std::uint32_t value)
    {
        // A store of one key would stall the next load of its register.
        using some = lanes<std::uint32_t, keys::width>;
        auto& part = d_keys.part[lane / keys::width];
        const some key = some::all(lesser(value, 0xffffU) << 16 | lane);
        part = if_set(some::iota() ^ (lane % keys::width), some{ { part } }, key).part[0];
    }

private:
    using keys = lanes<std::uint32_t, Count>;

    keys d_keys;
};

} // namespace gr::gcd::GCD_ISA
