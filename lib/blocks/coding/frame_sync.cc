// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/gcd/stream_blocks.h>

#include "blocks/coding/frame_collector.h"
#include "blocks/coding/queueing_block.h"
#include "blocks/coding/status_port.h"
#include "core/codes/required.h"
#include "core/sync/frame_synchronizer.h"

#include <gnuradio/io_signature.h>

#include <mutex>

namespace gr::gcd {
namespace {

//! What the synchronizers of all runs have done. Any thread may ask for a report.
class sync_report
{
public:
    void update(const sync::sync_status& status)
    {
        const std::lock_guard lock(d_mutex);
        d_status = status;
    }

    void begin_run()
    {
        const std::lock_guard lock(d_mutex);
        d_earlier_frames += d_status.frames;
        d_earlier_missed += d_status.missed_frames;
        d_status = {};
    }

    //! Only for the thread that calls begin_run().
    std::uint64_t missed_in_earlier_runs() const { return d_earlier_missed; }

    pmt::pmt_t report(bool input_flows) const
    {
        const std::lock_guard lock(d_mutex);
        const bool is_locked = d_status.is_locked && input_flows;
        return dictionary(
            { { "locked", pmt::from_bool(is_locked) },
              { "es_n0", pmt::from_double(is_locked ? d_status.es_n0 : NAN) },
              { "frames", pmt::from_uint64(d_earlier_frames + d_status.frames) },
              { "missed_frames",
                pmt::from_uint64(d_earlier_missed + d_status.missed_frames) } });
    }

private:
    mutable std::mutex d_mutex;
    sync::sync_status d_status;
    std::uint64_t d_earlier_frames = 0;
    std::uint64_t d_earlier_missed = 0;
};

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

    bool start() override
    {
        queueing_block::start();
        d_status_port.start();
        return true;
    }
    bool stop() override
    {
        d_status_port.finish();
        return true;
    }

    int advance(const buffers& io) override
    {
        if (!has_backlog()) {
            take(static_cast<const float*>(io.in[0]),
                 std::min(io.available, values_at_once));
        }
        const std::size_t n = d_code->n();
        std::size_t written = 0;
        while (has_backlog() && written < static_cast<std::size_t>(io.room)) {
            sync::aligned_frames::origin& frame = d_found.origins[d_origins_sent];
            if (d_values_sent == 0) {
                tag_frame(frame, nitems_written(0) + written);
            }
            const std::size_t count = std::min(io.room - written, n - d_values_sent);
            std::copy_n(&d_found.llrs[d_origins_sent * n + d_values_sent],
                        count,
                        static_cast<float*>(io.out) + written);
            written += count;
            d_values_sent += count;
            if (d_values_sent == n) {
                d_values_sent = 0;
                frame.place.start += d_layout.codeword_length();
                frame.is_new_lock = false;
                d_origins_sent += --frame.count == 0 ? 1 : 0;
            }
        }
        return static_cast<int>(written);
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
        orphan_tags_before(d_synchronizer->earliest() - d_layout.period());
        std::vector<gr::tag_t> tags;
        get_tags_in_window(tags, 0, 0, count);
        for (gr::tag_t& tag : tags) {
            tag.offset += d_values_taken - nitems_read(0);
            d_incoming.push_back(tag);
        }
        forget_frames();
        d_synchronizer->feed(in, count, d_found);
        d_values_taken += count;
        consume_each(count);
        const bool has_ended = input_just_ended();
        if (has_ended) {
            d_synchronizer->finish(d_found);
        }
        d_report.update(d_synchronizer->status());
        if (has_ended) {
            d_status_port.finish();
        }
    }

    void forget_frames()
    {
        d_found.llrs.clear();
        d_found.origins.clear();
        d_origins_sent = d_values_sent = 0;
    }

    pmt::pmt_t description_of(const sync::aligned_frames::origin& frame) const
    {
        const sync::rotation turn = frame.place.turn;
        return dictionary(
            { { "offset", pmt::from_uint64(frame.place.start) },
              { "inverted", pmt::from_bool(turn.inverted) },
              { "swapped", pmt::from_bool(turn.swapped != sync::rotation::swap::none) },
              { "mirrored", pmt::from_bool(turn.mirrored) },
              { "missed",
                pmt::from_uint64(d_report.missed_in_earlier_runs() + frame.missed) } });
    }

    void tag_frame(const sync::aligned_frames::origin& frame, std::uint64_t offset)
    {
        const auto add = [&](gr::tag_t tag) {
            tag.offset = offset;
            add_item_tag(0, tag);
        };
        if (frame.is_new_lock) {
            gr::tag_t tag;
            tag.key = pmt::mp("frame_lock");
            tag.value = description_of(frame);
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
        d_report.begin_run();
        forget_frames();
        d_incoming.clear();
        d_orphans.clear();
    }

    bool has_backlog() const override { return d_origins_sent < d_found.origins.size(); }

    const code::sptr d_code;
    const sync::stream_layout d_layout;
    const std::size_t d_bits_per_symbol;
    sync::frame_synchronizer::uptr d_synchronizer;
    std::uint64_t d_values_taken = 0;
    sync::aligned_frames d_found;
    std::size_t d_origins_sent = 0;
    std::size_t d_values_sent = 0;    //!< of the frame that is being sent
    std::deque<gr::tag_t> d_incoming; //!< at the synchronizer's positions
    std::vector<gr::tag_t> d_orphans;
    sync_report d_report;
    status_port d_status_port{ *this, [this] { return d_report.report(input_flows()); } };
};

} // namespace

frame_sync::sptr frame_sync::make(const code::sptr& code,
                                  const frame_sync_options& options)
{
    return gnuradio::make_block_sptr<frame_sync_impl>(required(code), options);
}

} // namespace gr::gcd
