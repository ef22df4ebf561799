// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/kernels/kernel_set.h"

#include <cstddef>
#include <cstdint>
#include <vector>

namespace gr::gcd {

//! Fixed positions in a packed vector. Ascending positions move a word at a time.
class bit_selection
{
public:
    bit_selection() = default;
    explicit bit_selection(std::vector<std::uint32_t> positions);

    //! bytes[i] = bit positions[i] of \p words.
    void gather(std::uint8_t* bytes, const std::uint64_t* words) const
    {
        if (d_masks.empty()) {
            return gather_one_by_one(bytes, words);
        }
        d_kernels->gather(bytes, words, d_masks.data(), d_positions.size());
    }
    //! Sets bit positions[i] of \p words, which was zero, to the lowest bit of bytes[i].
    void scatter(std::uint64_t* words, const std::uint8_t* bytes) const;

private:
    void gather_one_by_one(std::uint8_t* bytes, const std::uint64_t* words) const;

    std::vector<std::uint32_t> d_positions;
    const bit_kernels* d_kernels = nullptr;
    std::vector<std::uint64_t> d_masks; //!< empty unless the positions ascend
};

} // namespace gr::gcd
