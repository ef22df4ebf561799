// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/framing_block.h"

#include <algorithm>

namespace gr::gcd {

framing_block::framing_block(frame_shape in,
                             frame_shape out,
                             const std::string& sync_tag,
                             std::size_t batch_values)
    : d_in(in),
      d_out(out),
      d_sync_key(sync_tag.empty() ? nullptr : pmt::mp(sync_tag)),
      d_synchronised(sync_tag.empty())
{
    set_tag_propagation_policy(TPP_DONT);
    set_relative_rate(out.values * in.per_item(), in.values * out.per_item());
    // The scheduler sizes the buffers on both sides from this. Less may be produced.
    const std::size_t frames =
        std::max<std::size_t>(batch_values / std::max(in.values, out.values), 2);
    set_output_multiple(static_cast<int>(frames * out.values / out.per_item() + 2));
}

std::size_t framing_block::items_for_one_frame() const
{
    return (d_values_used + d_in.values + d_in.per_item() - 1) / d_in.per_item();
}

void framing_block::forecast(int /*noutput_items*/, gr_vector_int& ninput_items_required)
{
    std::fill(ninput_items_required.begin(),
              ninput_items_required.end(),
              items_for_one_frame());
}

int framing_block::general_work(int noutput_items,
                                gr_vector_int& ninput_items,
                                gr_vector_const_void_star& input_items,
                                gr_vector_void_star& output_items)
{
    std::size_t available = *std::min_element(ninput_items.begin(), ninput_items.end());
    get_tags_in_window(d_tags, 0, 0, available);
    if (d_sync_key) {
        available = items_before_next_sync(available);
        if (!d_synchronised || available < items_for_one_frame()) {
            drop(available);
            return 0;
        }
    }
    const std::size_t room = noutput_items * d_out.per_item() - d_packer.pending();
    std::size_t frames = std::min(
        (available * d_in.per_item() - d_values_used) / d_in.values, room / d_out.values);

    auto* const out = static_cast<std::uint8_t*>(output_items[0]);
    d_bits.resize(d_out.packed ? frames * d_out.values : 0);
    frames =
        process(input_items, d_values_used, frames, d_out.packed ? d_bits.data() : out);
    move_tags(frames);

    d_values_used += frames * d_in.values;
    consume_each(static_cast<int>(d_values_used / d_in.per_item()));
    d_values_used %= d_in.per_item();
    const std::size_t bits = frames * d_out.values;
    return static_cast<int>(d_out.packed ? d_packer.pack(out, d_bits.data(), bits)
                                         : bits);
}

std::size_t framing_block::items_before_next_sync(std::size_t available)
{
    // Sync tags that fall on a frame's start anyway do not end the batch.
    for (const gr::tag_t& tag : d_tags) {
        if (!pmt::eq(tag.key, d_sync_key)) {
            continue;
        }
        const std::size_t item = tag.offset - nitems_read(0);
        if (item == 0) {
            d_synchronised = true;
        } else if (!d_synchronised ||
                   (item * d_in.per_item() - d_values_used) % d_in.values != 0) {
            return item;
        }
    }
    return available;
}

void framing_block::drop(std::size_t items)
{
    for (const gr::tag_t& tag : d_tags) {
        if (tag.offset < nitems_read(0) + items && !pmt::eq(tag.key, d_sync_key)) {
            const auto same_key = [&](const gr::tag_t& other) {
                return pmt::eq(other.key, tag.key);
            };
            d_orphans.erase(std::remove_if(d_orphans.begin(), d_orphans.end(), same_key),
                            d_orphans.end());
            d_orphans.push_back(tag);
        }
    }
    consume_each(static_cast<int>(items));
    d_values_used = 0;
}

void framing_block::move_tags(std::size_t frames)
{
    for (const gr::tag_t& tag : d_orphans) {
        add_item_tag(0, output_offset(0), tag.key, tag.value, tag.srcid);
    }
    d_orphans.clear();
    for (const gr::tag_t& tag : d_tags) {
        // A tag belongs to its item's first value, which an earlier call may have used.
        const std::size_t value = (tag.offset - nitems_read(0)) * d_in.per_item();
        if (value >= d_values_used && value - d_values_used < frames * d_in.values) {
            add_item_tag(0,
                         output_offset((value - d_values_used) / d_in.values),
                         tag.key,
                         tag.value,
                         tag.srcid);
        }
    }
}

std::uint64_t framing_block::output_offset(std::size_t frame)
{
    return nitems_written(0) +
           (d_packer.pending() + frame * d_out.values) / d_out.per_item();
}

} // namespace gr::gcd
