// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/gcd/packet_blocks.h>

#include "blocks/coding/failure_log.h"
#include "blocks/coding/item_formats.h"
#include "blocks/coding/pdu_block.h"
#include "blocks/coding/queueing_block.h"
#include "blocks/coding/status_port.h"
#include "blocks/radio/downstream.h"
#include "core/codes/required.h"
#include "radio/link/packet_record.h"

#include <gnuradio/io_signature.h>

#include <cmath>
#include <deque>
#include <numeric>
#include <random>
#include <thread>

namespace gr::gcd {
namespace {

using namespace std::chrono_literals;

/*!
 * Written whenever there is room, idle fill would fill every buffer downstream, and a
 * packet would wait seconds behind it. So this often the sender looks whether it is
 * needed.
 */
constexpr auto between_looks = 2ms;
//! The time constant of the measured pace. A few times this gets any modem up to speed.
constexpr std::chrono::duration<double> pace_memory = 50ms;
//! Without idle fill, the counts follow the last packet this late, in case that was lost.
constexpr auto pause_before_counts = 1500ms;
//! Idle bytes at the start and the end, for a modem's loops and the delay of its filters.
constexpr std::size_t lead_bytes = 128;
//! About what a waiting PDU takes beyond its content.
constexpr std::size_t bytes_per_entry = 128;

class packet_sender_impl : public packet_sender, public pdu_block
{
public:
    packet_sender_impl(const code& code, const packet_sender_options& options)
        : gr::block(
              "packet_sender", io_signature::make(0, 0, 0), io_signature::make(1, 1, 1)),
          pdu_block(true),
          d_frame_bits(code.k()),
          d_options(options)
    {
        if (options.queue_bytes == 0) {
            refuse("queue_bytes is 0 but must be above that");
        }
    }

    std::uint64_t sent_count() const override { return d_sent; }
    std::uint64_t waiting_count() const override { return d_waiting; }
    std::uint64_t dropped_count() const override { return d_drops.count(); }
    std::uint64_t malformed_count() const override { return d_malformed.count(); }

    bool start() override
    {
        d_downstream = downstream(*this);
        d_is_packed = d_options.packed.value_or(!d_downstream.takes_bits());
        d_is_steady = d_options.idle.value_or(d_downstream.has_encoder());
        d_run = {};
        d_status_port.start();
        return pdu_block::start();
    }

    bool stop() override
    {
        d_downstream = {};
        d_drops.catch_up();
        d_status_port.finish();
        return true;
    }

    int general_work(int noutput_items,
                     gr_vector_int& /*ninput_items*/,
                     gr_vector_const_void_star& /*input_items*/,
                     gr_vector_void_star& output_items) override
    {
        if (d_run.output.empty()) {
            if (d_run.has_ended) {
                d_status_port.finish();
                return WORK_DONE;
            }
            compose();
        }
        return d_run.output.send(output_items[0], noutput_items);
    }

private:
    using clock = std::chrono::steady_clock;

    struct waiting_packet {
        std::uint32_t number;
        pmt::pmt_t content;
    };

    //! unlock() empties the buffers, so each run starts at a frame's boundary.
    struct run_state {
        output_queue<std::uint8_t> output;
        std::uint64_t bytes = 0;
        std::uint64_t bytes_to_last_packet = 0; //!< 0 once that is in whole frames
        std::optional<clock::time_point> counts_due{};
        double pace = 0; //!< bytes a second
        clock::time_point paced_at = clock::now();
        bool has_ended = false;
    };

    void handle(const pmt::pmt_t& /*metadata*/, const pmt::pmt_t& vector) override
    {
        std::size_t size = 0;
        bytes_of(vector, size);
        if (size > radio::largest_packet) {
            refuse("it has {} bytes but the limit is {}", size, radio::largest_packet);
        }
        const bool has_room = d_queued_bytes < d_options.queue_bytes;
        if (has_room) {
            d_queue.push_back({ d_next_number, vector });
            d_queued_bytes += size + bytes_per_entry;
            ++d_waiting;
        }
        ++d_next_number;
        d_drops.add(1, has_room ? 0 : 1);
    }

    //! Puts what is due next into the output queue, which may be nothing.
    void compose()
    {
        if (d_run.bytes == 0 && d_is_steady) {
            add_idle_fill(lead_bytes);
        } else if (!d_queue.empty()) {
            add_packet();
        } else if (finished()) {
            add_ending();
        } else {
            bridge_pause();
        }
        hand_over();
    }

    void bridge_pause()
    {
        if (!d_is_steady && d_run.bytes_to_last_packet == 0) {
            if (d_run.counts_due && clock::now() > *d_run.counts_due) {
                d_run.counts_due.reset();
                add_idle_fill(0);
            }
            return; // the scheduler calls again after a message, or a quarter of a second
        }
        std::this_thread::sleep_for(between_looks);
        take_waiting();
        remind();
        if (!d_queue.empty() || !d_downstream.is_running_dry()) {
            return;
        }
        if (d_is_steady) {
            // Twice what the modem has lately taken, so that the pace can rise.
            const std::chrono::duration<double> span = 2 * between_looks;
            add_idle_fill(static_cast<std::size_t>(d_run.pace * span.count()));
        } else {
            fill_up_to(end_of_frames_after(std::exchange(d_run.bytes_to_last_packet, 0)));
        }
    }

    void add_packet()
    {
        std::size_t size = 0;
        const waiting_packet& next = d_queue.front();
        const std::uint8_t* const packet = bytes_of(next.content, size);
        add_record(packet, size, next.number);
        d_queued_bytes -= size + bytes_per_entry;
        d_queue.pop_front();
        --d_waiting;
        ++d_sent;
        d_run.bytes_to_last_packet = bytes_composed();
        d_run.counts_due = clock::now() + pause_before_counts;
    }

    //! At least so many \p bytes, and up to the end of a frame.
    void add_idle_fill(std::size_t bytes)
    {
        add_record(nullptr, 0, next_to_send());
        fill_up_to(end_of_frames_after(std::max(bytes_composed(), d_run.bytes + bytes)));
    }

    void add_ending()
    {
        add_idle_fill(d_is_steady ? lead_bytes : 0);
        // No block downstream is left with a part of a frame or of a byte.
        const std::size_t whole = std::lcm<std::size_t>(d_frame_bits, 8) / 8;
        fill_up_to((bytes_composed() + whole - 1) / whole * whole);
        d_run.has_ended = true;
    }

    //! The last of these records is cut short, which a receiver passes over.
    void fill_up_to(std::uint64_t end)
    {
        while (bytes_composed() < end) {
            add_record(nullptr, 0, next_to_send());
        }
        d_composed.resize(end - d_run.bytes);
    }

    void add_record(const std::uint8_t* packet, std::size_t size, std::uint32_t number)
    {
        const auto position = static_cast<std::uint32_t>(d_position + d_composed.size());
        radio::append_record({ position, d_session, number, packet, size }, d_composed);
    }

    void hand_over()
    {
        const clock::time_point now = clock::now();
        d_run.pace *= std::exp((std::exchange(d_run.paced_at, now) - now) / pace_memory);
        d_run.pace += static_cast<double>(d_composed.size()) / pace_memory.count();
        d_run.bytes += d_composed.size();
        d_position += d_composed.size();
        if (d_is_packed) {
            d_run.output.items = d_composed;
        } else {
            unpack_bytes(d_run.output.items, d_composed.data(), 8 * d_composed.size());
        }
        d_composed.clear();
    }

    std::uint64_t bytes_composed() const { return d_run.bytes + d_composed.size(); }

    std::uint32_t next_to_send() const
    {
        return d_queue.empty() ? d_next_number : d_queue.front().number;
    }

    //! The bytes to send, for a receiver to get the first so many \p bytes.
    std::uint64_t end_of_frames_after(std::uint64_t bytes) const
    {
        // A receiver whose bytes are shifted needs up to 7 more bits to fill its last.
        const std::uint64_t bits = 8 * bytes + (d_frame_bits % 8 == 0 ? 0 : 7);
        return ((bits + d_frame_bits - 1) / d_frame_bits * d_frame_bits + 7) / 8;
    }

    const std::size_t d_frame_bits;
    const packet_sender_options d_options;
    const std::uint32_t d_session = std::random_device()();
    downstream d_downstream;
    bool d_is_packed = true;
    bool d_is_steady = false;

    std::deque<waiting_packet> d_queue;
    std::size_t d_queued_bytes = 0;
    std::uint32_t d_next_number = 0;
    std::uint64_t d_position = 0; //!< the bytes of all runs
    std::vector<std::uint8_t> d_composed;
    run_state d_run;

    std::atomic<std::uint64_t> d_sent{ 0 };
    std::atomic<std::uint64_t> d_waiting{ 0 };
    failure_log d_drops{ *d_logger,
                         "packets were dropped, as the link cannot carry so much" };
    status_port d_status_port{ *this, [this] {
                                  return dictionary<std::uint64_t>(
                                      { { "sent_packets", d_sent },
                                        { "waiting_packets", d_waiting },
                                        { "dropped_packets", d_drops.count() } });
                              } };
};

} // namespace

packet_sender::sptr packet_sender::make(const code::sptr& code,
                                        const packet_sender_options& options)
{
    return gnuradio::make_block_sptr<packet_sender_impl>(*required(code), options);
}

} // namespace gr::gcd
