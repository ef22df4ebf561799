// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/gcd/stream_blocks.h>

#include "blocks/coding/framing_block.h"
#include "core/codes/required.h"
#include "core/sync/stream_layout.h"

#include <gnuradio/io_signature.h>

namespace gr::gcd {

namespace {

class stream_encoder_impl : public stream_encoder, public framing_block
{
public:
    stream_encoder_impl(const char* name,
                        const code::sptr& code,
                        const stream_encoder_options& stream)
        : gr::block(name, io_signature::make(1, 1, 1), io_signature::make(1, 1, 1)),
          framing_block(
              { { code->k(), stream.packed },
                { code->n(), stream.packed_output },
                true,
                1,
                stream.sync_tag,
                stream.frames_per_tag,
                stream.length_tag,
                stream.any_length,
                sync::stream_layout(code->n(), stream.sync_word, stream.frames_per_word)
                    .word(),
                stream.frames_per_word },
              false),
          d_code(code),
          d_is_packed(stream.packed)
    {
    }

    bool is_packed() const override { return d_is_packed; }

private:
    std::size_t process(const void* values,
                        const std::uint8_t* /*sent*/,
                        std::size_t frames,
                        bool /*may_stop_early*/,
                        std::uint8_t* bits) override
    {
        const auto* const payload = static_cast<const std::uint8_t*>(values);
        d_bit_watch.look_at(payload, frames * d_code->k());
        d_code->encode(payload, frames, bits);
        return frames;
    }

    const code::sptr d_code;
    const bool d_is_packed;
    bit_watch d_bit_watch{ *d_logger, remedy_for_encoders };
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

} // namespace gr::gcd
