// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>

#include <optional>
#include <vector>

namespace gr::gcd {

//! What a source can see of the blocks that it feeds, from its start() until it stops.
class downstream
{
public:
    downstream() = default;
    explicit downstream(const gr::block& source);

    bool has_encoder() const { return d_encoder_takes_bits.has_value(); }
    //! Whether the source's items reach one of our encoders, which reads each as one bit.
    bool takes_bits() const { return d_encoder_takes_bits.value_or(false); }

    /*!
     * Whether the slowest block is running out of input. Items pile up before that block
     * first, so while it has enough, some buffer is more than half full. No block needs
     * more than half of one in order to work.
     */
    bool is_running_dry() const;

private:
    void follow(const gr::block& writer, bool are_items_unchanged);

    std::vector<gr::buffer_reader_sptr> d_readers; //!< the first is the source's own
    std::optional<bool> d_encoder_takes_bits;
};

} // namespace gr::gcd
