// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "blocks/coding/loss_log.h"

#include <gnuradio/tags.h>
#include <gnuradio/types.h>

#include <deque>
#include <optional>
#include <string>
#include <vector>

namespace gr::gcd {

//! One side of a stream block: the values in a frame, and whether eight share an item.
struct frame_shape {
    std::size_t values;
    bool packed;

    std::size_t per_item() const { return packed ? 8 : 1; }
};

struct framing_rules {
    frame_shape in;
    frame_shape out;
    bool encodes;
    std::size_t value_size; //!< in bytes, once unpacked
    std::string sync_tag;
    std::size_t frames_per_tag;
    std::string length_tag;
    bool any_length;
    //! An encoder sends these bits before the first of so many frames.
    std::vector<std::uint8_t> sync_word{};
    std::size_t frames_per_word = 1;
};

/*!
 * \brief Cuts a stream into frames, by its sync or length tags if it has them.
 *
 * A packet's frames are ready only once it is whole.
 */
class frame_collector
{
public:
    struct placed_tag {
        std::uint64_t frame;
        gr::tag_t tag;
    };

    frame_collector(const framing_rules& rules, gr::logger& log);

    //! \p tags are in order, and count from the first of these items.
    void take(const gr_vector_const_void_star& inputs,
              std::size_t items,
              const std::vector<gr::tag_t>& tags);
    //! At the end of the stream.
    void finish();

    std::size_t ready() const;
    //! The number of the first ready frame, counted over the whole run.
    std::uint64_t first() const { return d_first; }
    const void* values() const { return d_values.data(); }
    //! Those of a second input, or null.
    const std::uint8_t* sent() const { return d_sent.empty() ? nullptr : d_sent.data(); }
    void release(std::size_t frames);

    //! The frame after each whole packet. The reader removes those that it has used.
    std::deque<std::uint64_t>& packet_ends() { return d_packet_ends; }
    //! Calls use(tag) on the tags of the frames before \p end, and removes them.
    template <typename Use>
    void take_tags(std::uint64_t end, Use use)
    {
        for (; !d_tags.empty() && d_tags.front().frame < end; d_tags.pop_front()) {
            use(d_tags.front());
        }
    }

private:
    std::size_t size() const { return d_values.size() / d_rules.value_size; }
    std::size_t whole_frames() const { return size() / d_rules.in.values; }

    void
    append(const gr_vector_const_void_star& inputs, std::size_t from, std::size_t to);
    void warn_of_missing_sync();
    void begin_at(const gr::tag_t& tag);
    void place(const gr::tag_t& tag);
    void warn_if_a_length(const gr::tag_t& tag);
    void end_packet();
    void drop_unfinished(const char* reason);
    void truncate(std::size_t frames);

    const framing_rules d_rules;
    const pmt::pmt_t d_boundary_key; //!< null if there is none
    const bool d_has_packets;
    gr::logger& d_log;
    loss_log d_losses;

    std::vector<std::uint8_t> d_values;
    std::vector<std::uint8_t> d_sent;
    std::vector<std::uint8_t> d_unpacked;
    std::uint64_t d_first = 0;
    std::size_t d_wanted; //!< values until the packet, or a sync tag's frames, are over
    std::size_t d_in_packets = 0; //!< frames that belong to whole packets
    std::size_t d_strays = 0;     //!< items outside any packet, not yet logged
    std::optional<std::size_t> d_values_before_sync; //!< until it comes, or is missed
    bool d_finished = false;
    bool d_warned_of_zeros = false;
    bool d_warned_of_length = false;

    std::deque<placed_tag> d_tags;
    std::deque<std::uint64_t> d_packet_ends;
    std::vector<gr::tag_t> d_orphans;
};

//! For tags whose items are dropped: only the latest of each key is worth passing on.
void keep_latest(std::vector<gr::tag_t>& orphans, const gr::tag_t& tag);

} // namespace gr::gcd
