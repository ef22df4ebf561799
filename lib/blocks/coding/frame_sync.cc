// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/gcd/stream_blocks.h>

#include "blocks/coding/frame_collector.h"
#include "blocks/coding/queueing_block.h"
#include "core/codes/required.h"
#include "core/sync/frame_synchronizer.h"

#include <gnuradio/io_signature.h>

namespace gr::gcd {
namespace {

pmt::pmt_t description_of(const sync::alignment& place)
{
    pmt::pmt_t lock = pmt::make_dict();
    lock = pmt::dict_add(lock, pmt::mp("offset"), pmt::from_uint64(place.start));
    lock = pmt::dict_add(lock, pmt::mp("inverted"), pmt::from_bool(place.turn.inverted));
    return pmt::dict_add(
        lock,
        pmt::mp("swapped"),
        pmt::from_bool(place.turn.swapped != sync::rotation::swap::none));
}

class frame_sync_impl : public frame_sync, public queueing_block
{
public:
    frame_sync_impl(const code::sptr& code, const frame_sync_options& options)
        : gr::block("frame_sync",
                    io_signature::make(1, 1, sizeof(float)),
                    io_signature::make(1, 1, sizeof(float))),
          d_code(code),
          d_layout(code->n(), options.sync_word, options.frames_per_word),
          d_bits_per_symbol(options.bits_per_symbol),
          d_synchronizer(make_synchronizer())
    {
        set_tag_propagation_policy(TPP_DONT);
        // A default buffer holds so few frames that waking the decoder costs more than
        // finding them. The setter would write to the log.
        d_min_output_buffer.assign(1, 4L * values_at_once);
    }

    int advance(const buffers& io) override
    {
        if (d_output.empty()) {
            take(static_cast<const float*>(io.in[0]),
                 std::min(io.available, values_at_once));
        }
        const int count = d_output.send(io.out, io.room);
        for (;
             !d_outgoing.empty() && d_outgoing.front().offset < nitems_written(0) + count;
             d_outgoing.pop_front()) {
            add_item_tag(0, d_outgoing.front());
        }
        return count;
    }

private:
    //! Bounds the time of one call, so that a search does not delay a stop.
    static constexpr int values_at_once = 16384;

    sync::frame_synchronizer::uptr make_synchronizer()
    {
        return sync::make_frame_synchronizer(
            d_code, d_layout, d_bits_per_symbol, [this](const std::string& message) {
                d_logger->warn("{:s}", message);
            });
    }

    void take(const float* in, int count)
    {
        std::vector<gr::tag_t> tags;
        get_tags_in_window(tags, 0, 0, count);
        for (gr::tag_t& tag : tags) {
            tag.offset += d_values_taken - nitems_read(0);
            d_incoming.push_back(tag);
        }
        sync::aligned_frames found{ std::move(d_output.items), {} };
        d_synchronizer->feed(in, count, found);
        d_values_taken += count;
        consume_each(count);
        if (input_just_ended()) {
            d_synchronizer->finish(found);
        }
        d_output.items = std::move(found.llrs);
        std::uint64_t offset = nitems_written(0);
        for (const sync::aligned_frames::origin& each : found.origins) {
            tag_frame(each, offset);
            offset += d_code->n();
        }
        orphan_tags_before(d_synchronizer->earliest() - d_layout.period());
    }

    void tag_frame(const sync::aligned_frames::origin& frame, std::uint64_t offset)
    {
        const auto add = [&](gr::tag_t tag) {
            tag.offset = offset;
            d_outgoing.push_back(std::move(tag));
        };
        if (frame.is_new_lock) {
            gr::tag_t tag;
            tag.key = pmt::mp("frame_lock");
            tag.value = description_of(frame.place);
            tag.srcid = alias_pmt();
            add(tag);
        }
        orphan_tags_before(frame.place.start - d_layout.word_before(frame.place));
        std::for_each(d_orphans.begin(), d_orphans.end(), add);
        d_orphans.clear();
        for (; has_tag_before(d_layout.end_of(frame.place)); d_incoming.pop_front()) {
            add(d_incoming.front());
        }
    }

    bool has_tag_before(sync::position end) const
    {
        return !d_incoming.empty() &&
               static_cast<sync::position>(d_incoming.front().offset) < end;
    }

    void orphan_tags_before(sync::position end)
    {
        for (; has_tag_before(end); d_incoming.pop_front()) {
            keep_latest(d_orphans, d_incoming.front());
        }
    }

    void forget_last_run() override
    {
        if (std::exchange(d_values_taken, 0) > 0) {
            d_synchronizer = make_synchronizer();
        }
        d_output = {};
        d_incoming.clear();
        d_orphans.clear();
        d_outgoing.clear();
    }

    bool has_backlog() const override { return !d_output.empty(); }

    const code::sptr d_code;
    const sync::stream_layout d_layout;
    const std::size_t d_bits_per_symbol;
    sync::frame_synchronizer::uptr d_synchronizer;
    std::uint64_t d_values_taken = 0;
    output_queue<float> d_output;
    std::deque<gr::tag_t> d_incoming; //!< at the synchronizer's positions
    std::vector<gr::tag_t> d_orphans;
    std::deque<gr::tag_t> d_outgoing;
};

} // namespace

frame_sync::sptr frame_sync::make(const code::sptr& code,
                                  const frame_sync_options& options)
{
    return gnuradio::make_block_sptr<frame_sync_impl>(required(code), options);
}

} // namespace gr::gcd
