// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/gcd/stream_blocks.h>

#include "blocks/decoder_bank.h"
#include "blocks/framing_block.h"
#include "blocks/status_keys.h"

#include <gnuradio/io_signature.h>

namespace gr::gcd {
namespace {

//! Values per call that make the scheduler's own cost small, yet fit the cache.
constexpr std::size_t batch_values = 65536;

const code::sptr& polar_only(const code::sptr& code, const char* alternative)
{
    if (!required(code)->is_polar() && code->spec().substr(0, 3) != "nr-") {
        refuse("'{}' is not a polar or nr- code; use {}", code->spec(), alternative);
    }
    return code;
}

class stream_encoder_impl : public stream_encoder, public framing_block
{
public:
    stream_encoder_impl(const char* name,
                        const code::sptr& code,
                        const stream_encoder_options& stream)
        : gr::block(name, io_signature::make(1, 1, 1), io_signature::make(1, 1, 1)),
          framing_block({ code->k(), stream.packed },
                        { code->n(), stream.packed_output },
                        stream.sync_tag,
                        batch_values / 2),
          d_code(code),
          d_packed(stream.packed)
    {
    }

private:
    std::size_t process(const gr_vector_const_void_star& inputs,
                        std::size_t first,
                        std::size_t frames,
                        std::uint8_t* bits) override
    {
        const auto* const in = static_cast<const std::uint8_t*>(inputs[0]);
        if (!d_packed) {
            d_bit_watch.look_at(in, frames * d_code->k());
        }
        d_code->encode(d_packed ? unpack_bytes(d_payload, in, first, frames * d_code->k())
                                : in,
                       frames,
                       bits);
        return frames;
    }

    const code::sptr d_code;
    const bool d_packed;
    bit_watch d_bit_watch{ *d_logger, remedy_for_encoders };
    std::vector<std::uint8_t> d_payload;
};

io_signature::sptr decoder_inputs(const decoder_options& options, input_format input)
{
    const int size = input == input_format::float32 ? sizeof(float) : 1;
    if (options.algorithm != algorithm::genie) {
        return io_signature::make(1, 1, size);
    }
    if (input == input_format::packed) {
        refuse("input is 'packed' but algorithm genie needs float, int8 or bits");
    }
    return io_signature::makev(2, 2, { size, 1 });
}

class stream_decoder_impl : public stream_decoder, public framing_block
{
public:
    stream_decoder_impl(const char* name,
                        const code::sptr& code,
                        const decoder_options& options,
                        const stream_decoder_options& stream)
        : gr::block(
              name, decoder_inputs(options, stream.input), io_signature::make(1, 1, 1)),
          framing_block(
              { code->n(), stream.input == input_format::packed },
              { code->k(), stream.packed },
              stream.sync_tag,
              // Threads wait for one another after each call, which longer calls pay for.
              batch_values * (stream.threads > 1
                                  ? 4 * std::min<std::size_t>(stream.threads, 16)
                                  : 1)),
          d_n(code->n()),
          d_stream(stream),
          d_bank(code, options, stream.threads, *d_logger)
    {
    }

    void set_option(const std::string& name, const std::string& value) override
    {
        d_bank.set_option(name, value);
    }
    decoder_options options() const override { return d_bank.options(); }

private:
    std::size_t process(const gr_vector_const_void_star& inputs,
                        std::size_t first,
                        std::size_t frames,
                        std::uint8_t* bits) override
    {
        const decoder_options& current = d_bank.refresh();
        decode_output out{ bits };
        if (d_stream.tags) {
            d_status.resize(frames);
            d_soft_bits.resize(current.soft_output ? frames * d_n : 0);
            out.status = d_status.data();
            out.soft_bits = current.soft_output ? d_soft_bits.data() : nullptr;
        }
        frames = d_bank.decode(
            to_soft(d_soft,
                    inputs[0],
                    d_stream.input,
                    first,
                    frames * d_n,
                    current.positive_means),
            inputs.size() > 1 ? static_cast<const std::uint8_t*>(inputs[1]) : nullptr,
            frames,
            out,
            true);

        if (d_stream.input == input_format::bits) {
            d_bit_watch.look_at(static_cast<const std::uint8_t*>(inputs[0]),
                                frames * d_n);
        }

        const pmt::pmt_t source = d_stream.tags ? alias_pmt() : nullptr;
        for (std::size_t frame = 0; d_stream.tags && frame < frames; ++frame) {
            const std::uint64_t offset = output_offset(frame);
            for_each_finding(d_status[frame],
                             current.soft_output ? &d_soft_bits[frame * d_n] : nullptr,
                             d_n,
                             [&](const pmt::pmt_t& key, const pmt::pmt_t& value) {
                                 add_item_tag(0, offset, key, value, source);
                             });
        }
        return frames;
    }

    const std::size_t d_n;
    const stream_decoder_options d_stream;
    decoder_bank d_bank;
    bit_watch d_bit_watch{ *d_logger, remedy_for_decoders };
    std::vector<float> d_soft;
    std::vector<frame_status> d_status;
    std::vector<float> d_soft_bits;
};

} // namespace

stream_encoder::sptr stream_encoder::make(const code::sptr& code,
                                          const stream_encoder_options& stream)
{
    return gnuradio::make_block_sptr<stream_encoder_impl>(
        "linear_encoder", required(code), stream);
}

polar_encoder::sptr polar_encoder::make(const code::sptr& code,
                                        const stream_encoder_options& stream)
{
    return gnuradio::make_block_sptr<stream_encoder_impl>(
        "polar_encoder", polar_only(code, "linear_encoder"), stream);
}

stream_decoder::sptr stream_decoder::make(const code::sptr& code,
                                          const decoder_options& options,
                                          const stream_decoder_options& stream)
{
    return gnuradio::make_block_sptr<stream_decoder_impl>(
        "gcd_decoder", required(code), options, stream);
}

polar_scl_gcd_decoder::sptr
polar_scl_gcd_decoder::make(const code::sptr& code,
                            const decoder_options& options,
                            const stream_decoder_options& stream)
{
    return gnuradio::make_block_sptr<stream_decoder_impl>(
        "polar_scl_gcd_decoder", polar_only(code, "gcd_decoder"), options, stream);
}

} // namespace gr::gcd
