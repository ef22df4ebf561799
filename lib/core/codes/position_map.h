// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/kernels/kernel_set.h"

#include <cstddef>
#include <cstdint>
#include <vector>

namespace gr::gcd {

//! Which bit of an inner word each sent bit is, and what is added to it.
class position_map
{
public:
    //! Empty \p sources send each bit once, in order. An empty \p offset adds nothing.
    position_map(std::size_t inner_length,
                 std::vector<std::uint32_t> sources,
                 std::vector<std::uint8_t> offset);

    std::size_t sent_length() const { return d_sent_length; }
    const std::vector<std::uint32_t>& sources() const { return d_sources; }
    const std::vector<std::uint8_t>& offset() const { return d_offset; }
    bool keeps_order() const { return d_sources.empty(); }
    bool is_identity() const { return keeps_order() && d_offset.empty(); }
    bool repeats() const { return d_repeats; }

    std::uint32_t source_of(std::size_t bit) const
    {
        return keeps_order() ? static_cast<std::uint32_t>(bit) : d_sources[bit];
    }
    std::uint8_t offset_at(std::size_t bit) const
    {
        return d_offset.empty() ? 0 : d_offset[bit];
    }

    //! An inner word to the bits that are sent, both one per byte.
    void transmit(const std::uint8_t* inner, std::uint8_t* sent) const;
    //! The way back for soft values: copies add up, and a bit that is not sent is erased.
    void recover(const float* soft, float* inner, const frame_kernels& kernels) const;

private:
    std::vector<std::uint32_t> d_sources;
    std::vector<std::uint8_t> d_offset;
    std::size_t d_sent_length;
    std::size_t d_inner_length;
    std::size_t
        d_strided; //!< leading bits that move in whole strides of accumulate_stride
    std::vector<float> d_signs; //!< for each source, -1 under the offset's ones
    //! Where each inner bit is sent, if the map only permutes them.
    std::vector<std::uint32_t> d_places;
    bool d_repeats = false;
};

} // namespace gr::gcd
