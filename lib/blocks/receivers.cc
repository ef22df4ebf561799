// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/gcd/receivers.h>

#include "blocks/queueing_block.h"
#include "radio/frame_finder.h"
#include "radio/fsk_front_end.h"

#include <gnuradio/io_signature.h>

#include <functional>
#include <mutex>

namespace gr::gcd {
namespace {

pmt::pmt_t pdu_of(const radio::found_frame& frame)
{
    pmt::pmt_t metadata = pmt::make_dict();
    const auto add = [&](const char* key, const pmt::pmt_t& value) {
        metadata = pmt::dict_add(metadata, pmt::mp(key), value);
    };
    add("corrected", pmt::from_long(static_cast<long>(frame.corrected)));
    add("evidence", pmt::from_double(frame.evidence));
    add("offset", pmt::from_double(frame.start));
    if (frame.inverted) {
        add("inverted", pmt::from_bool(*frame.inverted));
    }
    if (frame.address) {
        add("address", pmt::from_long(*frame.address));
    }
    if (frame.level) {
        add("level", pmt::from_double(*frame.level));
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

    frame_receiver_impl(const std::string& name, std::function<finder()> make_finder)
        : gr::block(
              name, io_signature::make(1, 1, sizeof(Item)), io_signature::make(0, 0, 0)),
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

    bool start() override
    {
        d_finder = d_make_finder();
        d_items_held = 0;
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
        radio::found_frames frames;
        d_finder->feed(static_cast<const Item*>(input_items[0]) + d_items_held,
                       ninput_items[0] - d_items_held,
                       frames);
        d_items_held = input_ends_after(*this, 0, ninput_items[0]) ? 0 : 1;
        if (d_items_held == 0) {
            d_finder->finish(frames);
        }
        consume_each(ninput_items[0] - d_items_held);
        for (const radio::found_frame& frame : frames) {
            message_port_pub(d_out, pdu_of(frame));
            const std::lock_guard lock(d_mutex);
            ++d_counts.frames;
            d_counts.repaired += frame.corrected > 0 ? 1 : 0;
        }
        return 0;
    }

private:
    const pmt::pmt_t d_out = pmt::mp("out");
    const std::function<finder()> d_make_finder;
    finder d_finder;
    int d_items_held = 0;
    mutable std::mutex d_mutex;
    frame_counts d_counts;
};

class fsk_demodulator_impl : public fsk_demodulator, public queueing_block
{
public:
    fsk_demodulator_impl(double sample_rate, double baud, double mark, double space)
        : gr::block("fsk_demodulator",
                    io_signature::make(1, 1, sizeof(float)),
                    io_signature::make(1, 1, sizeof(float))),
          d_unused(sample_rate, baud, mark, space)
    {
        set_tag_propagation_policy(TPP_DONT);
        set_relative_rate(baud / sample_rate);
    }

    int advance(int noutput_items,
                gr_vector_int& ninput_items,
                gr_vector_const_void_star& input_items,
                gr_vector_void_star& output_items) override
    {
        if (d_output.empty()) {
            d_front_end->feed(static_cast<const float*>(input_items[0]),
                              ninput_items[0],
                              d_output.items);
            consume_each(ninput_items[0]);
            if (input_just_ended()) {
                d_front_end->finish(d_output.items);
            }
        }
        return d_output.send(output_items[0], noutput_items);
    }

private:
    void forget_last_run() override
    {
        d_front_end.emplace(d_unused);
        d_output = {};
    }

    bool has_backlog() const override { return !d_output.empty(); }

    const radio::fsk_front_end d_unused; //!< every run starts from a copy
    std::optional<radio::fsk_front_end> d_front_end;
    output_queue<float> d_output;
};

} // namespace

frame_receiver::sptr crc_deframer::make(const packet_format& format,
                                        const repair_options& options)
{
    return gnuradio::make_block_sptr<frame_receiver_impl<float>>(
        "crc_deframer", [=] { return radio::make_packet_finder(format, options); });
}

frame_receiver::sptr hdlc_deframer::make(const hdlc_format& format,
                                         const repair_options& options)
{
    return gnuradio::make_block_sptr<frame_receiver_impl<float>>(
        "hdlc_deframer", [=] { return radio::make_hdlc_finder(format, options); });
}

frame_receiver::sptr mode_s_receiver::make(double sample_rate,
                                           const repair_options& options)
{
    return gnuradio::make_block_sptr<frame_receiver_impl<gr_complex>>(
        "mode_s_receiver",
        [=] { return radio::make_mode_s_finder(sample_rate, options); });
}

fsk_demodulator::sptr
fsk_demodulator::make(double sample_rate, double baud, double mark, double space)
{
    return gnuradio::make_block_sptr<fsk_demodulator_impl>(
        sample_rate, baud, mark, space);
}

} // namespace gr::gcd
