// SPDX-License-Identifier: GPL-3.0-or-later
#include "decoding/crc_witness.h"

#include "decoding/genie_aware.h"
#include "decoding/outputs.h"
#include "decoding/wrapping_decoder.h"

namespace gr::gcd {
namespace {

//! Has the lists of the folded search, and another that does not obey the CRC.
class folded_decoder : public wrapping_decoder
{
public:
    folded_decoder(const code& code, decoder::sptr folded, decoder::sptr witness)
        : wrapping_decoder(code, std::move(folded), witness),
          d_witness(std::move(witness))
    {
    }

    void
    decode_list(const float* soft, std::size_t frames, const list_output& out) override
    {
        d_inner->decode_list(soft, frames, out);
    }

protected:
    decoder::sptr d_witness;
};

class witnessed_decoder : public genie_aware<folded_decoder>
{
public:
    using genie_aware::genie_aware;

    void decode_with_genie(const float* soft,
                           const std::uint8_t* sent,
                           std::size_t frames,
                           const decode_output& out) override
    {
        if (out.status == nullptr) {
            return d_inner->decode_with_genie(soft, sent, frames, out);
        }
        in_pieces(frames, d_n, [&](std::size_t first, std::size_t count) {
            decode_output piece = from_frame(out, first, d_n, d_k);
            piece.bits = piece.bits != nullptr ? piece.bits : room(d_bits, count * d_k);
            d_inner->decode_with_genie(
                soft + first * d_n, advanced(sent, first * d_n), count, piece);

            const decode_output seen{ room(d_seen_bits, count * d_k),
                                      nullptr,
                                      room(d_seen, count) };
            d_witness->decode(soft + first * d_n, count, seen);
            for (std::size_t frame = 0; frame < count; ++frame) {
                const std::uint8_t* const bits = piece.bits + frame * d_k;
                piece.status[frame].ok =
                    seen.status[frame].ok &&
                    std::equal(bits, bits + d_k, seen.bits + frame * d_k);
            }
        });
    }

private:
    std::vector<std::uint8_t> d_bits;
    std::vector<std::uint8_t> d_seen_bits;
    std::vector<frame_status> d_seen;
};

class witness_first_decoder : public folded_decoder
{
public:
    using folded_decoder::folded_decoder;

    void decode(const float* soft, std::size_t frames, const decode_output& out) override
    {
        in_pieces(frames, d_n, [&](std::size_t first, std::size_t count) {
            decode_output piece = from_frame(out, first, d_n, d_k);
            piece.status = piece.status != nullptr ? piece.status : room(d_status, count);
            d_witness->decode(soft + first * d_n, count, piece);
            for (std::size_t frame = 0; frame < count; ++frame) {
                if (!piece.status[frame].ok) {
                    d_inner->decode(soft + (first + frame) * d_n,
                                    1,
                                    from_frame(piece, frame, d_n, d_k));
                    piece.status[frame].ok = false;
                }
            }
        });
    }

private:
    std::vector<frame_status> d_status;
};

} // namespace

decoder::sptr
make_witness_first_decoder(const code& code, decoder::sptr folded, decoder::sptr witness)
{
    return std::make_shared<witness_first_decoder>(
        code, std::move(folded), std::move(witness));
}

decoder::sptr
make_witnessed_decoder(const code& code, decoder::sptr folded, decoder::sptr witness)
{
    return std::make_shared<witnessed_decoder>(
        code, std::move(folded), std::move(witness));
}

} // namespace gr::gcd
