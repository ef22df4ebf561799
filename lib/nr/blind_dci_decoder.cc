// SPDX-License-Identifier: GPL-3.0-or-later
#include "nr/blind_dci.h"

#include "decoding/outputs.h"
#include "decoding/wrapping_decoder.h"

namespace gr::gcd::nr {
namespace {

class blind_dci_decoder : public wrapping_decoder
{
public:
    blind_dci_decoder(const code& code, decoder::sptr open)
        : wrapping_decoder(code, std::move(open)), d_open_k(d_k + rnti_bits)
    {
    }

    void decode(const float* soft, std::size_t frames, const decode_output& out) override
    {
        in_pieces(frames, d_n, [&](std::size_t first, std::size_t count) {
            const decode_output piece = from_frame(out, first, d_n, d_k);
            decode_output open = piece;
            open.bits = room(d_bits, count * d_open_k);
            d_inner->decode(soft + first * d_n, count, open);
            keep_payloads(count, piece.bits);
            for (std::size_t frame = 0; piece.status != nullptr && frame < count;
                 ++frame) {
                piece.status[frame].rnti = implied_rnti(open.bits + frame * d_open_k);
            }
        });
    }

    void
    decode_list(const float* soft, std::size_t frames, const list_output& out) override
    {
        const std::size_t size = *options().list_size;
        for (std::size_t frame = 0; frame < frames; ++frame) {
            const list_output list = from_entry(out, frame * size, d_n, d_k);
            list_output open = list;
            open.bits = room(d_bits, size * d_open_k);
            d_inner->decode_list(soft + frame * d_n, 1, open);
            keep_payloads(size, list.bits);
        }
    }

private:
    void keep_payloads(std::size_t count, std::uint8_t* bits) const
    {
        for (std::size_t index = 0; bits != nullptr && index < count; ++index) {
            std::copy_n(&d_bits[index * d_open_k], d_k, bits + index * d_k);
        }
    }

    std::int32_t implied_rnti(const std::uint8_t* bits) const
    {
        std::uint64_t received = 0;
        for (std::size_t bit = d_k; bit < d_open_k; ++bit) {
            received = received << 1 | bits[bit];
        }
        return static_cast<std::int32_t>((received ^ dci_crc(bits, d_k)) & 0xffffU);
    }

    std::size_t d_open_k;
    std::vector<std::uint8_t> d_bits;
};

} // namespace

decoder::sptr make_blind_dci_decoder(const blind_dci_code& code, decoder::sptr open)
{
    return std::make_shared<blind_dci_decoder>(code, std::move(open));
}

} // namespace gr::gcd::nr
