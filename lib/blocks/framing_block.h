// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "blocks/item_formats.h"

#include <gnuradio/block.h>

#include <string>
#include <vector>

namespace gr::gcd {

//! One side of a stream block: the values in a frame, and whether eight share an item.
struct frame_shape {
    std::size_t values;
    bool packed;

    std::size_t per_item() const { return packed ? 8 : 1; }
};

/*!
 * \brief What the stream blocks share: finding frames, moving tags and packing bits.
 *
 * It asks the scheduler for one frame, so none is held back, but for buffers that hold
 * many, so that a backlog is worked off in large batches.
 */
class framing_block : virtual public gr::block
{
public:
    void forecast(int noutput_items, gr_vector_int& ninput_items_required) override;
    int general_work(int noutput_items,
                     gr_vector_int& ninput_items,
                     gr_vector_const_void_star& input_items,
                     gr_vector_void_star& output_items) override;

protected:
    framing_block(frame_shape in,
                  frame_shape out,
                  const std::string& sync_tag,
                  std::size_t batch_values);

    /*!
     * Turns up to \p frames frames, from value \p first of each input on, into \p bits,
     * one per byte. Returns how many it did, at least one.
     */
    virtual std::size_t process(const gr_vector_const_void_star& inputs,
                                std::size_t first,
                                std::size_t frames,
                                std::uint8_t* bits) = 0;

    //! During process(): the output item that holds a frame's first bit.
    std::uint64_t output_offset(std::size_t frame);

private:
    std::size_t items_for_one_frame() const;
    std::size_t items_before_next_sync(std::size_t available);
    void drop(std::size_t items);
    void move_tags(std::size_t frames);

    const frame_shape d_in;
    const frame_shape d_out;
    const pmt::pmt_t d_sync_key; //!< null if there is none
    bool d_synchronised;
    std::size_t d_values_used = 0; //!< of the first unread item
    byte_packer d_packer;
    std::vector<std::uint8_t> d_bits;
    std::vector<gr::tag_t> d_tags;
    std::vector<gr::tag_t> d_orphans; //!< from dropped items: the latest of each key
};

} // namespace gr::gcd
