// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/gcd/receivers.h>

#include "blocks/coding/queueing_block.h"
#include "blocks/radio/fm_receiver.h"
#include "radio/deframers/fm_finder.h"
#include "radio/deframers/frame_finder.h"
#include "radio/deframers/tone_finder.h"
#include "radio/mode_s/finder.h"

#include <gnuradio/io_signature.h>

#include <functional>
#include <iterator>
#include <map>
#include <mutex>
#include <utility>

namespace gr::gcd {
namespace {

pmt::pmt_t pdu_of(const radio::found_frame& frame)
{
    pmt::pmt_t metadata = pmt::make_dict();
    const auto add = [&](const char* key, const pmt::pmt_t& value) {
        metadata = pmt::dict_add(metadata, pmt::mp(key), value);
    };
    add("corrected", pmt::from_long(static_cast<long>(frame.corrected)));
    add("evidence", pmt::from_double(frame.log_ratio));
    add("offset", pmt::from_double(frame.start));
    if (frame.inverted) {
        add("inverted", pmt::from_bool(*frame.inverted));
    }
    if (frame.address) {
        add("address", pmt::from_long(*frame.address));
    }
    if (frame.channel) {
        add("channel", pmt::from_long(static_cast<long>(*frame.channel)));
    }
    for (const auto& [key, value] : { std::pair("level", frame.level),
                                      std::pair("baud", frame.baud),
                                      std::pair("frequency", frame.frequency) }) {
        if (value) {
            add(key, pmt::from_double(*value));
        }
    }
    return pmt::cons(metadata, pmt::init_u8vector(frame.bytes.size(), frame.bytes));
}

/*!
 * The scheduler does not call a sink whose input is empty and has ended. So the latest
 * item stays in the buffer, though it has been used, until the end is seen.
 */
template <typename Item>
class frame_receiver_impl : public frame_receiver
{
public:
    using finder = typename radio::frame_finder<Item>::uptr;

    frame_receiver_impl(const std::string& name,
                        std::function<finder()> make_finder,
                        int half_buffer = 1)
        : gr::block(
              name, io_signature::make(1, 1, sizeof(Item)), io_signature::make(0, 0, 0)),
          d_half_buffer(half_buffer),
          d_make_finder(std::move(make_finder)),
          d_finder(d_make_finder())
    {
        message_port_register_out(d_out);
    }

    frame_counts status() const override
    {
        const std::lock_guard lock(d_mutex);
        return d_counts;
    }

    //! The scheduler sizes the input's buffer by the output multiple, before start().
    bool check_topology(int /*inputs*/, int /*outputs*/) override
    {
        set_output_multiple(d_half_buffer);
        return true;
    }

    bool start() override
    {
        set_output_multiple(1);
        d_finder = d_make_finder();
        d_items_held = 0;
        d_items_fed = 0;
        d_bauds.clear();
        return true;
    }

    void forecast(int /*noutput_items*/, gr_vector_int& ninput_items_required) override
    {
        ninput_items_required[0] = input_ends_after(*this, 0, 1) ? 1 : d_items_held + 1;
    }

    int general_work(int /*noutput_items*/,
                     gr_vector_int& ninput_items,
                     gr_vector_const_void_star& input_items,
                     gr_vector_void_star& /*output_items*/) override
    {
        note_bauds(ninput_items[0]);
        radio::found_frames frames;
        d_finder->feed(static_cast<const Item*>(input_items[0]) + d_items_held,
                       ninput_items[0] - d_items_held,
                       frames);
        d_items_held = input_ends_after(*this, 0, ninput_items[0]) ? 0 : 1;
        if (d_items_held == 0) {
            d_finder->finish(frames);
        }
        consume_each(ninput_items[0] - d_items_held);
        for (radio::found_frame& frame : frames) {
            frame.baud = frame.baud ? frame.baud : baud_of(frame);
            message_port_pub(d_out, pdu_of(frame));
            const std::lock_guard lock(d_mutex);
            ++d_counts.frames;
            d_counts.repaired += frame.corrected > 0 ? 1 : 0;
        }
        return 0;
    }

private:
    //! A few seconds' worth, even where the clock changes as often as it can.
    static constexpr std::size_t bauds_remembered = 8192;

    //! From fsk_demodulator's tags on these \p items, less the one that is held.
    void note_bauds(int items)
    {
        while (d_bauds.size() > bauds_remembered) {
            d_bauds.erase(d_bauds.begin());
        }
        std::vector<gr::tag_t> tags;
        get_tags_in_window(tags, 0, d_items_held, items, d_baud_key);
        for (const gr::tag_t& tag : tags) {
            if (pmt::is_real(tag.value)) {
                const std::uint64_t item = tag.offset - nitems_read(0) - d_items_held;
                d_bauds[static_cast<double>(d_items_fed + item)] =
                    pmt::to_double(tag.value);
            }
        }
        d_items_fed += items - d_items_held;
    }

    //! The latest before the frame's middle.
    std::optional<double> baud_of(const radio::found_frame& frame) const
    {
        const auto bits = static_cast<double>(8 * frame.bytes.size());
        const auto after = d_bauds.upper_bound(frame.start + bits / 2);
        return after == d_bauds.begin() ? std::nullopt
                                        : std::optional(std::prev(after)->second);
    }

    const pmt::pmt_t d_baud_key = pmt::mp("baud");
    const pmt::pmt_t d_out = pmt::mp("out");
    const int d_half_buffer;
    const std::function<finder()> d_make_finder;
    finder d_finder;
    int d_items_held = 0;
    std::uint64_t d_items_fed = 0;
    std::map<double, double> d_bauds; //!< by the item from which each holds
    mutable std::mutex d_mutex;
    frame_counts d_counts;
};

} // namespace

frame_receiver::sptr crc_deframer::make(const packet_format& format,
                                        const repair_options& options)
{
    const auto warn = [] {
        gr::logger("crc_deframer")
            .warn("sync words come, but no CRC passes; check the length, the whitening, "
                  "the CRC and the order of the bits");
    };
    return gnuradio::make_block_sptr<frame_receiver_impl<float>>(
        "crc_deframer", [=] { return radio::make_packet_finder(format, options, warn); });
}

frame_receiver::sptr hdlc_deframer::make(const hdlc_format& format,
                                         const repair_options& options)
{
    return gnuradio::make_block_sptr<frame_receiver_impl<float>>(
        "hdlc_deframer", [=] { return radio::make_hdlc_finder(format, options); });
}

frame_receiver::sptr make_fm_receiver(const radio::fm_format& format)
{
    return gnuradio::make_block_sptr<frame_receiver_impl<gr_complex>>(
        "fm_receiver", [=] { return radio::make_fm_finder(format); });
}

frame_receiver::sptr make_tone_receiver(const radio::fsk_format& audio,
                                        const hdlc_format& framing,
                                        const repair_options& repair)
{
    return gnuradio::make_block_sptr<frame_receiver_impl<float>>(
        "tone_receiver", [=] { return radio::make_tone_finder(audio, framing, repair); });
}

frame_receiver::sptr mode_s_receiver::make(double sample_rate,
                                           const repair_options& options)
{
    // At this rate, waking for each default buffer costs half as much as the search.
    constexpr int half_buffer = 32768;
    return gnuradio::make_block_sptr<frame_receiver_impl<gr_complex>>(
        "mode_s_receiver",
        [=] { return radio::make_mode_s_finder(sample_rate, options); },
        half_buffer);
}

} // namespace gr::gcd
