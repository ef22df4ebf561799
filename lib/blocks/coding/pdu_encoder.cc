// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/gcd/pdu_blocks.h>

#include "blocks/coding/padding.h"
#include "blocks/coding/pdu_block.h"
#include "core/codes/required.h"

#include <gnuradio/io_signature.h>

#include <algorithm>

namespace gr::gcd {

namespace {

class pdu_encoder_impl : public pdu_encoder, public pdu_block
{
public:
    pdu_encoder_impl(code::sptr code, const pdu_encoder_options& pdu)
        : gr::block(
              "pdu_encoder", io_signature::make(0, 0, 0), io_signature::make(0, 0, 0)),
          pdu_block(pdu.packed_output),
          d_code(std::move(code)),
          d_pdu(pdu)
    {
    }

    std::uint64_t malformed_count() const override { return d_malformed.count(); }

private:
    void handle(const pmt::pmt_t& metadata, const pmt::pmt_t& vector) override
    {
        std::vector<std::uint8_t> payload = bits_of(vector, d_pdu.packed);
        const std::size_t k = d_code->k();
        if (d_pdu.any_length) {
            add_end_marker(payload, k);
        }
        const std::size_t spare = payload.size() % k;
        // Packed bytes may end in the zeros that fill up the last one.
        const bool only_filler =
            d_pdu.packed && spare < 8 && payload.size() >= k &&
            std::count(payload.rbegin(), payload.rbegin() + static_cast<int>(spare), 1) ==
                0;
        if (spare != 0 && !only_filler && !d_pdu.pad) {
            refuse("it has {} bits, not a multiple of K = {}; any_length or pad would "
                   "fill it up",
                   payload.size(),
                   k);
        }
        const std::size_t frames = (payload.size() + (d_pdu.pad ? k - 1 : 0)) / k;
        check_size(frames * d_code->n());
        payload.resize(frames * k);
        std::vector<std::uint8_t> codewords(frames * d_code->n());
        d_code->encode(payload.data(), frames, codewords.data());
        message_port_pub(d_out, pdu_of(metadata, codewords.data(), codewords.size()));
    }

    const code::sptr d_code;
    const pdu_encoder_options d_pdu;
};

} // namespace

pdu_encoder::sptr pdu_encoder::make(const code::sptr& code,
                                    const pdu_encoder_options& pdu)
{
    return gnuradio::make_block_sptr<pdu_encoder_impl>(required(code), pdu);
}

} // namespace gr::gcd
