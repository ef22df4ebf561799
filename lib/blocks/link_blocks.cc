// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/gcd/link_blocks.h>

#include "blocks/decoder_bank.h"
#include "blocks/findings.h"
#include "blocks/item_formats.h"
#include "blocks/loss_log.h"
#include "blocks/queueing_block.h"
#include "radio/burst_synchronizer.h"
#include "radio/phase_tracker.h"

#include <gnuradio/io_signature.h>

#include <mutex>

namespace gr::gcd {
namespace {

radio::burst_format format_for(const code::sptr& code, link_modulation modulation)
{
    if (required(code)->k() % 8 != 0 || code->crc_length() == 0) {
        refuse(
            "the link cannot use '{}': it needs a CRC, and a K that is a multiple of 8",
            code->spec());
    }
    return { code->n(), modulation == link_modulation::bpsk ? 1U : 2U };
}

class burst_transmitter_impl : public burst_transmitter, public queueing_block
{
public:
    burst_transmitter_impl(const code::sptr& code, link_modulation modulation)
        : gr::block("burst_transmitter",
                    io_signature::make(1, 1, 1),
                    io_signature::make(1, 1, sizeof(gr_complex))),
          d_format(format_for(code, modulation)),
          d_code(code),
          d_codeword(code->n())
    {
        set_tag_propagation_policy(TPP_DONT);
        set_relative_rate(radio::burst_format::step *
                              (d_format.length() + radio::burst_format::gap),
                          code->k() / 8);
    }

    int advance(int noutput_items,
                gr_vector_int& ninput_items,
                gr_vector_const_void_star& input_items,
                gr_vector_void_star& output_items) override
    {
        if (d_output.empty()) {
            const auto* const in = static_cast<const std::uint8_t*>(input_items[0]);
            const std::size_t count =
                std::min<std::size_t>(ninput_items[0], d_code->k() / 8 - d_frame.size());
            d_frame.insert(d_frame.end(), in, in + count);
            consume_each(static_cast<int>(count));
            if (d_frame.size() == d_code->k() / 8) {
                d_code->encode(unpack_bytes(d_payload, d_frame.data(), 0, d_code->k()),
                               1,
                               d_codeword.data());
                d_format.modulate(d_codeword.data(), d_output.items);
                d_frame.clear();
            } else if (input_just_ended() && !d_frame.empty()) {
                d_losses.add("the stream ended {} bytes into a frame of {}",
                             d_frame.size(),
                             d_code->k() / 8);
            }
        }
        return d_output.send(output_items[0], noutput_items);
    }

private:
    void forget_last_run() override
    {
        d_frame.clear();
        d_output = {};
    }

    bool has_backlog() const override { return !d_output.empty(); }

    const radio::burst_format d_format;
    const code::sptr d_code;
    loss_log d_losses{ *d_logger, "input" };
    std::vector<std::uint8_t> d_frame;
    std::vector<std::uint8_t> d_payload;
    std::vector<std::uint8_t> d_codeword;
    output_queue<gr_complex> d_output;
};

class burst_receiver_impl : public burst_receiver, public queueing_block
{
public:
    burst_receiver_impl(const code::sptr& code,
                        link_modulation modulation,
                        const decoder_options& options)
        : gr::block("burst_receiver",
                    io_signature::make(1, 1, sizeof(gr_complex)),
                    io_signature::make(0, 0, 0)),
          d_format(format_for(code, modulation)),
          d_tracker(d_format),
          d_bank(code, options, 1, *d_logger),
          d_llrs(code->n()),
          d_bits(code->k())
    {
        refuse_genie(options);
        message_port_register_out(d_out);
    }

    reception status() const override
    {
        const std::lock_guard lock(d_mutex);
        return d_status;
    }

    int advance(int /*noutput_items*/,
                gr_vector_int& ninput_items,
                gr_vector_const_void_star& input_items,
                gr_vector_void_star& /*output_items*/) override
    {
        d_synchronizer->feed(
            static_cast<const gr_complex*>(input_items[0]), ninput_items[0], d_bursts);
        consume_each(ninput_items[0]);
        {
            const std::lock_guard lock(d_mutex);
            d_status.level = 10 * std::log10(d_synchronizer->power());
        }
        for (; !d_bursts.empty(); d_bursts.pop_front()) {
            decode(d_bursts.front());
        }
        return 0;
    }

private:
    void forget_last_run() override
    {
        d_synchronizer = std::make_unique<radio::burst_synchronizer>(d_format);
        d_bursts.clear();
    }

    bool has_backlog() const override { return false; }

    void decode(const radio::received_burst& burst)
    {
        const decoder_options& options = d_bank.refresh();
        d_soft_bits.resize(options.soft_output ? d_llrs.size() : 0);
        frame_status found;
        found.ok = false;
        double es_n0 = -HUGE_VAL;
        for (std::size_t pace = 0; pace < radio::phase_tracker::paces && !found.ok;
             ++pace) {
            es_n0 = std::max(es_n0, d_tracker.run(burst.symbols, pace, d_llrs.data()));
            for (std::size_t bit = 0; options.positive_means == 0 && bit < d_llrs.size();
                 ++bit) {
                d_llrs[bit] = -d_llrs[bit];
            }
            d_bank.decode(d_llrs.data(),
                          nullptr,
                          1,
                          { d_bits.data(),
                            nullptr,
                            &found,
                            options.soft_output ? d_soft_bits.data() : nullptr },
                          false);
        }
        {
            const std::lock_guard lock(d_mutex);
            d_status = { d_status.level,
                         es_n0,
                         burst.frequency,
                         d_status.bursts + 1,
                         d_status.frames + (found.ok ? 1 : 0) };
        }
        if (found.ok) {
            pmt::pmt_t metadata = d_findings.added_to(
                pmt::make_dict(), found, options.either_sign, d_soft_bits);
            metadata =
                pmt::dict_add(metadata, pmt::mp("frame_ok"), pmt::make_u8vector(1, 1));
            metadata = pmt::dict_add(metadata, pmt::mp("es_n0"), pmt::from_double(es_n0));
            metadata = pmt::dict_add(
                metadata, pmt::mp("frequency_offset"), pmt::from_double(burst.frequency));
            const std::vector<std::uint8_t> bytes = to_bytes(d_bits);
            message_port_pub(
                d_out, pmt::cons(metadata, pmt::init_u8vector(bytes.size(), bytes)));
        }
    }

    const radio::burst_format d_format;
    const pmt::pmt_t d_out = pmt::mp("out");
    const findings d_findings;
    std::unique_ptr<radio::burst_synchronizer> d_synchronizer;
    std::deque<radio::received_burst> d_bursts;
    radio::phase_tracker d_tracker;
    decoder_bank d_bank;
    std::vector<float> d_llrs;
    std::vector<float> d_soft_bits;
    std::vector<std::uint8_t> d_bits;
    mutable std::mutex d_mutex;
    reception d_status;
};

} // namespace

burst_transmitter::sptr burst_transmitter::make(const code::sptr& code,
                                                link_modulation modulation)
{
    return gnuradio::make_block_sptr<burst_transmitter_impl>(code, modulation);
}

burst_receiver::sptr burst_receiver::make(const code::sptr& code,
                                          link_modulation modulation,
                                          const decoder_options& options)
{
    return gnuradio::make_block_sptr<burst_receiver_impl>(code, modulation, options);
}

} // namespace gr::gcd
