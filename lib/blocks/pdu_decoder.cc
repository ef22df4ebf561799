// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/gcd/pdu_blocks.h>

#include "blocks/decoder_bank.h"
#include "blocks/failure_log.h"
#include "blocks/findings.h"
#include "blocks/item_formats.h"
#include "blocks/padding.h"
#include "blocks/pdu_block.h"
#include "codes/required.h"
#include "decoding/input_formats.h"
#include "decoding/outputs.h"

#include <gnuradio/io_signature.h>

namespace gr::gcd {

namespace {

class pdu_decoder_impl : public pdu_decoder, public pdu_block
{
public:
    pdu_decoder_impl(const code::sptr& code,
                     const decoder_options& options,
                     const pdu_decoder_options& pdu)
        : gr::block(
              "pdu_decoder", io_signature::make(0, 0, 0), io_signature::make(0, 0, 0)),
          pdu_block(pdu.packed),
          d_n(code->n()),
          d_k(code->k()),
          d_pdu(pdu),
          d_bank(code, options, 1, *d_logger)
    {
        refuse_genie(options);
        message_port_register_out(d_fail);
    }

    std::uint64_t malformed_count() const override { return d_malformed.count(); }
    std::uint64_t failed_count() const override { return d_failures.count(); }
    bool stop() override
    {
        d_failures.catch_up();
        return true;
    }
    void set_option(const std::string& name, const std::string& value) override
    {
        d_bank.set_option(name, value);
    }
    decoder_options options() const override { return d_bank.options(); }

private:
    input_format format_of(const pmt::pmt_t& vector) const
    {
        if (pmt::is_f32vector(vector)) {
            return input_format::float32;
        }
        if (pmt::is_s8vector(vector)) {
            return input_format::int8;
        }
        if (!pmt::is_u8vector(vector) || d_pdu.input == input_format::float32) {
            refuse("its vector must hold floats or signed bytes, or bytes if input is "
                   "int8, bits or packed");
        }
        return d_pdu.input;
    }

    void handle(const pmt::pmt_t& metadata, const pmt::pmt_t& vector) override
    {
        const input_format format = format_of(vector);
        const std::size_t per_item = format == input_format::packed ? 8 : 1;
        const std::size_t values = per_item * pmt::length(vector);
        const std::size_t frames = values / d_n;
        if (frames == 0 || values % d_n >= per_item) {
            refuse("it has {} values, not a multiple of N = {}", values, d_n);
        }
        const decoder_options& current = d_bank.refresh();
        check_size(values);
        check_size(d_pdu.list_output ? frames * d_k * *current.list_size : 0);

        std::size_t bytes = 0;
        const void* const items = pmt::uniform_vector_elements(vector, bytes);
        if (format == input_format::bits) {
            d_bit_watch.look_at(static_cast<const std::uint8_t*>(items), values);
        }
        std::vector<std::uint8_t> bits(frames * d_k);
        d_status.resize(frames);
        d_soft_bits.resize(current.soft_output ? frames * d_n : 0);
        float* const soft_bits = current.soft_output ? d_soft_bits.data() : nullptr;
        d_bank.decode({ items, format },
                      frames,
                      { bits.data(), nullptr, d_status.data(), soft_bits },
                      false);

        frame_status whole = d_bank.judge_packet(d_status.data(), frames);
        std::vector<std::uint8_t> frame_ok(frames);
        std::transform(d_status.begin(),
                       d_status.end(),
                       frame_ok.begin(),
                       std::mem_fn(&frame_status::ok));
        if (d_pdu.any_length) {
            const std::optional<std::size_t> length =
                length_before_marker(bits.data(), bits.size(), d_pdu.packed);
            bits.resize(length.value_or(bits.size()));
            whole.ok = whole.ok && length;
        }
        const bool is_passed_on = whole.ok || d_pdu.on_fail == fail_policy::pass;
        const bool is_dropped =
            !is_passed_on && (d_pdu.on_fail == fail_policy::drop ||
                              pmt::is_null(message_subscribers(d_fail)));
        d_failures.add(1, whole.ok ? 0 : 1, is_dropped);
        if (is_dropped) {
            return;
        }
        pmt::pmt_t result = d_findings.added_to(
            pmt::dict_add(
                metadata, pmt::mp("frame_ok"), pmt::init_u8vector(frames, frame_ok)),
            whole,
            current.either_sign,
            d_soft_bits);
        if (d_pdu.list_output) {
            const float* const soft =
                to_soft(d_soft, { items, format }, frames * d_n, current.positive_means);
            result = with_lists(result, soft, frames, *current.list_size);
        }
        publish(is_passed_on ? d_out : d_fail, result, std::move(bits));
    }

    pmt::pmt_t with_lists(pmt::pmt_t metadata,
                          const float* soft,
                          std::size_t frames,
                          std::size_t list_size)
    {
        const std::size_t entries = frames * list_size;
        std::vector<std::uint8_t> bits(entries * d_k);
        std::vector<float> metrics(entries);
        std::vector<std::uint8_t> ok(entries);
        d_bank.decode_list(
            soft, frames, { bits.data(), nullptr, metrics.data(), ok.data() });
        metadata = pmt::dict_add(
            metadata, pmt::mp("list_bits"), pmt::init_u8vector(bits.size(), bits));
        metadata = pmt::dict_add(
            metadata, pmt::mp("list_metrics"), pmt::init_f32vector(entries, metrics));
        return pmt::dict_add(
            metadata, pmt::mp("list_ok"), pmt::init_u8vector(entries, ok));
    }

    const std::size_t d_n;
    const std::size_t d_k;
    const pdu_decoder_options d_pdu;
    const pmt::pmt_t d_fail = pmt::mp("fail");
    decoder_bank d_bank;
    const findings d_findings;
    failure_log d_failures{ *d_logger, "PDUs were not ok, and were dropped" };
    bit_watch d_bit_watch{ *d_logger, remedy_for_decoders };
    std::vector<float> d_soft;
    std::vector<frame_status> d_status;
    std::vector<float> d_soft_bits;
};

} // namespace

pdu_decoder::sptr pdu_decoder::make(const code::sptr& code,
                                    const decoder_options& options,
                                    const pdu_decoder_options& pdu)
{
    return gnuradio::make_block_sptr<pdu_decoder_impl>(required(code), options, pdu);
}

} // namespace gr::gcd
