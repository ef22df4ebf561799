// SPDX-License-Identifier: GPL-3.0-or-later
#include "decoding/either_sign_decoder.h"

#include "codes/linear_code.h"
#include "decoding/outputs.h"
#include "decoding/wrapping_decoder.h"
#include "support/errors.h"

#include <functional>

namespace gr::gcd {
namespace {

class either_sign_decoder : public wrapping_decoder
{
public:
    either_sign_decoder(const code& code, decoder::sptr inner)
        : wrapping_decoder(code, std::move(inner))
    {
    }

    void decode(const float* soft, std::size_t frames, const decode_output& out) override
    {
        in_pieces(frames, d_n, [&](std::size_t first, std::size_t count) {
            const decode_output piece = from_frame(out, first, d_n, d_k);
            const decode_output other{
                room(d_bits, count * d_k, out.bits != nullptr),
                room(d_codewords, count * d_n, out.codewords != nullptr),
                room(d_other_status, count),
                room(d_soft_bits, count * d_n, out.soft_bits != nullptr)
            };
            frame_status* const status =
                out.status != nullptr ? piece.status : room(d_status, count);
            d_inner->decode(soft + first * d_n,
                            count,
                            { piece.bits, piece.codewords, status, piece.soft_bits });
            d_inner->decode(inverted(soft + first * d_n, count), count, other);
            for (std::size_t frame = 0; frame < count; ++frame) {
                status[frame] = better_of(status[frame], other.status[frame]);
                if (status[frame].inverted) {
                    copy_frame(from_frame(other, frame, d_n, d_k),
                               from_frame(piece, frame, d_n, d_k));
                }
            }
        });
    }

    void
    decode_list(const float* soft, std::size_t frames, const list_output& out) override
    {
        for (std::size_t frame = 0; frame < frames; ++frame) {
            const float* const values = soft + frame * d_n;
            frame_status status;
            decode(values, 1, { nullptr, nullptr, &status });
            d_inner->decode_list(status.inverted ? inverted(values, 1) : values,
                                 1,
                                 from_entry(out, frame * *options().list_size, d_n, d_k));
        }
    }

private:
    const float* inverted(const float* soft, std::size_t frames)
    {
        std::transform(
            soft, soft + frames * d_n, room(d_inverted, frames * d_n), std::negate<>());
        return d_inverted.data();
    }

    static frame_status better_of(const frame_status& plain, const frame_status& opposite)
    {
        const bool inverts =
            std::pair(!opposite.ok, opposite.metric) < std::pair(!plain.ok, plain.metric);
        frame_status winner = inverts ? opposite : plain;
        const frame_status& loser = inverts ? plain : opposite;
        winner.inverted = inverts;
        winner.queries += loser.queries;
        winner.exact = winner.exact && (loser.exact || winner.metric == 0);
        winner.evidence -= 1; // there are twice as many codewords
        if (winner.confidence > 0 && loser.confidence > 0) {
            winner.confidence =
                1 / (1 / winner.confidence +
                     std::exp(winner.metric - loser.metric) / loser.confidence);
        }
        return winner;
    }

    void copy_frame(const decode_output& from, const decode_output& to) const
    {
        std::copy_n(from.bits, to.bits != nullptr ? d_k : 0, to.bits);
        std::copy_n(from.codewords, to.codewords != nullptr ? d_n : 0, to.codewords);
        std::copy_n(from.soft_bits,
                    to.soft_bits != nullptr && options().soft_output ? d_n : 0,
                    to.soft_bits);
    }

    std::vector<float> d_inverted;
    std::vector<std::uint8_t> d_bits;
    std::vector<std::uint8_t> d_codewords;
    std::vector<frame_status> d_status;
    std::vector<frame_status> d_other_status;
    std::vector<float> d_soft_bits;
};

} // namespace

bool holds_every_complement(const code& code, decoder& plain)
{
    const std::vector<std::uint8_t> word = offset_of(code);
    std::vector<float> soft(code.n());
    std::transform(word.begin(), word.end(), soft.begin(), [&](int bit) {
        return bit == plain.options().positive_means ? -20.0F : 20.0F;
    });
    frame_status status;
    plain.decode(soft.data(), 1, { nullptr, nullptr, &status });
    return status.ok && status.corrected == 0;
}

decoder::sptr make_either_sign_decoder(const code& code, decoder::sptr inner)
{
    if (inner->options().algorithm == algorithm::genie) {
        refuse("either_sign does not work with algorithm genie");
    }
    if (holds_every_complement(code, *inner)) {
        refuse("either_sign cannot work with {}, in which every inverted codeword is "
               "another; shorten it, add a CRC, or take the sign from a sync word",
               quote(code.spec()));
    }
    return std::make_shared<either_sign_decoder>(code, std::move(inner));
}

} // namespace gr::gcd
