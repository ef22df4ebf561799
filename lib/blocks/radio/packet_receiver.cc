// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/gcd/packet_blocks.h>

#include "blocks/coding/failure_log.h"
#include "blocks/coding/item_formats.h"
#include "blocks/coding/pdu_block.h"
#include "blocks/coding/queueing_block.h"
#include "blocks/coding/status_port.h"
#include "core/codes/required.h"
#include "radio/link/packet_ledger.h"

#include <gnuradio/io_signature.h>

namespace gr::gcd {
namespace {

//! Twice the largest packet, since the input may begin just after the start of one.
constexpr std::uint64_t most_bytes_without_record = 2 * (radio::largest_packet + 1024);

class packet_receiver_impl : public packet_receiver,
                             public pdu_block,
                             public queueing_block
{
public:
    explicit packet_receiver_impl(const code& code)
        : gr::block("packet_receiver",
                    io_signature::make(0, 1, 1),
                    io_signature::make(0, 0, 0)),
          pdu_block(true),
          d_finder(code.k(),
                   [this](const radio::packet_record& record, std::uint64_t bit) {
                       deliver(record, bit);
                   }),
          d_ledger(code.k())
    {
    }

    std::uint64_t delivered_count() const override { return d_delivered; }
    std::uint64_t lost_count() const override { return d_losses.count(); }

    bool start() override
    {
        d_status_port.start();
        return pdu_block::start() && queueing_block::start();
    }

    bool stop() override
    {
        d_losses.catch_up();
        d_status_port.finish();
        if (d_finder.bytes_without_record() > 0) {
            say_if_never_heard();
        }
        return true;
    }

    int advance(const buffers& io) override
    {
        // A decoder passes on frames that are not ok, so they leave no gap.
        get_tags_in_window(d_tags, 0, 0, io.available, d_ok);
        d_lost_frames += std::count_if(d_tags.begin(), d_tags.end(), [](const auto& tag) {
            return pmt::is_false(tag.value);
        });
        take(static_cast<const std::uint8_t*>(io.in[0]), io.available);
        consume_each(io.available);
        if (input_just_ended()) {
            d_status_port.finish();
        }
        return 0;
    }

private:
    void handle(const pmt::pmt_t& /*metadata*/, const pmt::pmt_t& vector) override
    {
        std::size_t size = 0;
        const std::uint8_t* const items = bytes_of(vector, size);
        take(items, size);
    }

    void after_last_pdu() override { d_status_port.finish(); }
    void forget_last_run() override { d_packer = {}; }
    bool has_backlog() const override { return false; }

    void take(const std::uint8_t* items, std::size_t count)
    {
        // Records are scrambled, so packed ones show a value above 1 at once.
        d_is_packed = d_is_packed || std::any_of(items, items + count, [](int item) {
                          return item > 1;
                      });
        if (d_is_packed) {
            d_finder.feed(items, count);
        } else {
            d_bytes.resize(count / 8 + 1);
            d_finder.feed(d_bytes.data(), d_packer.pack(d_bytes.data(), items, count));
        }
        if (d_finder.bytes_without_record() > most_bytes_without_record) {
            say_if_never_heard();
        }
    }

    void deliver(const radio::packet_record& record, std::uint64_t bit)
    {
        d_needs_advice = false;
        const radio::packet_ledger::entry entry = d_ledger.add(record, bit);
        const bool is_packet = record.size > 0 && !entry.is_repeat;
        d_lost_frames += entry.lost_frames;
        d_losses.add(std::uint64_t{ entry.lost_packets } + (is_packet ? 1 : 0),
                     entry.lost_packets);
        if (is_packet) {
            ++d_delivered;
            d_delivered_bytes += record.size;
            message_port_pub(d_out,
                             pmt::cons(pmt::dict_add(pmt::make_dict(),
                                                     d_number,
                                                     pmt::from_uint64(record.number)),
                                       pmt::init_u8vector(record.size, record.packet)));
        }
    }

    void say_if_never_heard()
    {
        if (std::exchange(d_needs_advice, false)) {
            d_logger->warn("{:d} bytes of frames held no packet; they must come from a "
                           "packet_sender, whose packed must suit its encoder",
                           d_finder.bytes_without_record());
        }
    }

    const pmt::pmt_t d_ok = pmt::mp("ok");
    const pmt::pmt_t d_number = pmt::mp("number");
    radio::record_finder d_finder;
    radio::packet_ledger d_ledger;
    bool d_is_packed = false;
    bool d_needs_advice = true;
    byte_packer d_packer;
    std::vector<std::uint8_t> d_bytes;
    std::vector<gr::tag_t> d_tags;

    std::atomic<std::uint64_t> d_delivered{ 0 };
    std::atomic<std::uint64_t> d_delivered_bytes{ 0 };
    std::atomic<std::uint64_t> d_lost_frames{ 0 };
    failure_log d_losses{ *d_logger, "packets were lost" };
    status_port d_status_port{ *this, [this] {
                                  return dictionary<std::uint64_t>(
                                      { { "delivered_packets", d_delivered },
                                        { "delivered_bytes", d_delivered_bytes },
                                        { "lost_packets", d_losses.count() },
                                        { "lost_frames", d_lost_frames } });
                              } };
};

} // namespace

packet_receiver::sptr packet_receiver::make(const code::sptr& code)
{
    return gnuradio::make_block_sptr<packet_receiver_impl>(*required(code));
}

} // namespace gr::gcd
