// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/gcd/link_blocks.h>

#include "blocks/coding/item_formats.h"
#include "blocks/coding/loss_log.h"
#include "blocks/coding/queueing_block.h"
#include "blocks/radio/link_format.h"

#include <gnuradio/io_signature.h>

namespace gr::gcd {

namespace {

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

    int advance(const buffers& io) override
    {
        if (d_output.empty()) {
            const auto* const in = static_cast<const std::uint8_t*>(io.in[0]);
            const std::size_t count =
                std::min<std::size_t>(io.available, d_code->k() / 8 - d_frame.size());
            d_frame.insert(d_frame.end(), in, in + count);
            consume_each(static_cast<int>(count));
            if (d_frame.size() == d_code->k() / 8) {
                d_code->encode(unpack_bytes(d_payload, d_frame.data(), d_code->k()),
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
        return d_output.send(io.out, io.room);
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

} // namespace

burst_transmitter::sptr burst_transmitter::make(const code::sptr& code,
                                                link_modulation modulation)
{
    return gnuradio::make_block_sptr<burst_transmitter_impl>(code, modulation);
}

} // namespace gr::gcd
