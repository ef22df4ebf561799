// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/gcd/pdu_blocks.h>

#include "blocks/coding/decoder_bank.h"
#include "blocks/coding/decoder_counts.h"
#include "blocks/coding/failure_log.h"
#include "blocks/coding/findings.h"
#include "blocks/coding/item_formats.h"
#include "blocks/coding/padding.h"
#include "blocks/coding/pdu_block.h"
#include "blocks/coding/status_port.h"
#include "core/codes/required.h"
#include "core/decoding/input_formats.h"
#include "core/decoding/outputs.h"

#include <gnuradio/io_signature.h>

#include <deque>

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
    bool start() override
    {
        d_status_port.start();
        return pdu_block::start();
    }
    bool stop() override
    {
        d_failures.catch_up();
        d_status_port.finish();
        return true;
    }
    void set_option(const std::string& name, const std::string& value) override
    {
        d_bank.set_option(name, value);
    }
    decoder_options options() const override { return d_bank.options(); }

private:
    void after_last_pdu() override { d_status_port.finish(); }

    struct waiting_pdu {
        pmt::pmt_t metadata;
        pmt::pmt_t vector;
        input_format format;
        std::size_t frames;
    };

    struct outgoing_pdu {
        pmt::pmt_t message;
        bool is_passed_on;
    };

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
        check_size(values);
        d_waiting.push_back({ metadata, vector, format, frames });
        d_waiting_frames += frames;
        if (d_waiting_frames >= batch_frames(d_n)) {
            catch_up();
        }
    }

    void catch_up() override
    {
        while (!d_waiting.empty()) {
            if (!succeeds([this] { decode_alike(); })) {
                remove_first();
            }
        }
        send_outgoing();
    }

    //! In a burst, since waking the next block for each PDU takes longer than making it.
    void send_outgoing()
    {
        for (const outgoing_pdu& pdu : d_outgoing) {
            succeeds([&] {
                message_port_pub(pdu.is_passed_on ? d_out : d_fail, pdu.message);
            });
        }
        d_outgoing.clear();
    }

    void remove_first()
    {
        d_waiting_frames -= d_waiting.front().frames;
        d_waiting.pop_front();
    }

    //! Joins the first PDU and those behind it of the same format. Returns their frames.
    std::size_t join_alike()
    {
        const input_format format = d_waiting.front().format;
        const std::size_t value_size =
            format == input_format::float32 ? sizeof(float) : 1;
        d_values.clear();
        for (auto pdu = d_waiting.begin();
             pdu != d_waiting.end() && pdu->format == format;
             ++pdu) {
            std::size_t size = 0;
            const auto* bytes = static_cast<const std::uint8_t*>(
                pmt::uniform_vector_elements(pdu->vector, size));
            if (format == input_format::packed) {
                bytes = unpack_bytes(d_unpacked, bytes, pdu->frames * d_n);
            }
            d_values.insert(
                d_values.end(), bytes, bytes + pdu->frames * d_n * value_size);
        }
        if (format == input_format::bits) {
            d_bit_watch.look_at(d_values.data(), d_values.size());
        }
        return d_values.size() / value_size / d_n;
    }

    //! A PDU leaves once its own frames are done, though later ones may take long.
    void decode_alike()
    {
        const decoder_options& current = d_bank.refresh();
        const std::size_t frames = join_alike();
        const input_items in{ d_values.data(), once_unpacked(d_waiting.front().format) };
        d_bits.resize(frames * d_k);
        d_status.resize(frames);
        d_soft_bits.resize(current.soft_output ? frames * d_n : 0);
        const decode_output out{ d_bits.data(),
                                 nullptr,
                                 d_status.data(),
                                 current.soft_output ? d_soft_bits.data() : nullptr };
        for (std::size_t decoded = 0, done = 0; done < frames;) {
            const waiting_pdu& pdu = d_waiting.front();
            if (decoded < done + pdu.frames) {
                send_outgoing();
                decoded += d_bank.decode(in.after(decoded * d_n),
                                         frames - decoded,
                                         from_frame(out, decoded, d_n, d_k),
                                         true);
                continue;
            }
            succeeds([&] {
                finish(
                    pdu, in.after(done * d_n), from_frame(out, done, d_n, d_k), current);
            });
            done += pdu.frames;
            remove_first();
        }
    }

    void finish(const waiting_pdu& pdu,
                const input_items& in,
                const decode_output& found,
                const decoder_options& current)
    {
        const std::size_t frames = pdu.frames;
        check_size(d_pdu.list_output ? frames * d_k * *current.list_size : 0);
        const std::optional<std::size_t> length =
            d_pdu.any_length
                ? length_before_marker(found.bits, frames * d_k, d_pdu.packed)
                : frames * d_k;
        const std::size_t bits = length.value_or(frames * d_k);
        const frame_status whole = d_bank.judge_packet(found.status, frames, !length);
        const bool is_passed_on = whole.ok || d_pdu.on_fail == fail_policy::pass;
        const bool is_dropped =
            !is_passed_on && (d_pdu.on_fail == fail_policy::drop ||
                              pmt::is_null(message_subscribers(d_fail)));
        pmt::pmt_t result;
        if (!is_dropped) {
            result =
                d_findings.added_to(with_frame_ok(pdu.metadata, found.status, frames),
                                    whole,
                                    current,
                                    found.soft_bits,
                                    frames * d_n);
        }
        if (result && d_pdu.list_output) {
            send_outgoing(); // lists may take long, and much memory
            const float* const soft =
                to_soft(d_soft, in, frames * d_n, current.positive_means);
            result = with_lists(result, soft, frames, *current.list_size);
        }
        // Only now, as a search for the lists may be interrupted and begun again.
        d_counts.add_packet(found.status, frames, whole.ok);
        d_failures.add(1, whole.ok ? 0 : 1, is_dropped);
        if (result) {
            d_outgoing.push_back({ pdu_of(result, found.bits, bits), is_passed_on });
        }
    }

    pmt::pmt_t with_frame_ok(const pmt::pmt_t& metadata,
                             const frame_status* frames,
                             std::size_t count)
    {
        if (count == 1 && frames->ok) { // the usual case, which needs no new vector
            return pmt::dict_add(metadata, d_frame_ok_key, d_one_frame_ok);
        }
        std::vector<std::uint8_t> each(count);
        std::transform(
            frames, frames + count, each.begin(), std::mem_fn(&frame_status::ok));
        return pmt::dict_add(metadata, d_frame_ok_key, pmt::init_u8vector(count, each));
    }

    pmt::pmt_t report() const
    {
        return pmt::dict_add(d_counts.report(),
                             pmt::mp("malformed"),
                             pmt::from_uint64(d_malformed.count()));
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
    const pmt::pmt_t d_frame_ok_key = uncounted(pmt::mp("frame_ok"));
    const pmt::pmt_t d_one_frame_ok = pmt::make_u8vector(1, 1);
    decoder_bank d_bank;
    const findings d_findings;
    failure_log d_failures{ *d_logger, "PDUs were not ok, and were dropped" };
    decoder_counts d_counts;
    status_port d_status_port{ *this, [this] { return report(); } };
    bit_watch d_bit_watch{ *d_logger, remedy_for_decoders };
    std::deque<waiting_pdu> d_waiting;
    std::size_t d_waiting_frames = 0;
    std::vector<outgoing_pdu> d_outgoing;
    std::vector<std::uint8_t> d_values;
    std::vector<std::uint8_t> d_unpacked;
    std::vector<float> d_soft;
    std::vector<std::uint8_t> d_bits;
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
