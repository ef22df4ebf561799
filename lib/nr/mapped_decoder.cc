// SPDX-License-Identifier: GPL-3.0-or-later
#include "nr/mapped_code.h"

#include "decoding/outputs.h"
#include "decoding/received_frame.h"
#include "decoding/wrapping_decoder.h"
#include "support/errors.h"

namespace gr::gcd {
namespace {

class mapped_decoder : public wrapping_decoder
{
public:
    mapped_decoder(std::shared_ptr<const mapped_code> code, decoder::sptr inner)
        : wrapping_decoder(std::move(inner)),
          d_code(std::move(code)),
          d_n(d_code->n()),
          d_inner_n(d_code->inner()->n()),
          d_frame(d_n,
                  kernels_named(d_inner->options().kernels),
                  d_inner->options().positive_means),
          d_sent(d_n),
          d_packed(words_for(d_n))
    {
    }

    void decode(const float* soft, std::size_t frames, const decode_output& out) override
    {
        const bool soft_bits = out.soft_bits != nullptr && options().soft_output;
        in_pieces(frames, d_inner_n, [&](std::size_t first, std::size_t count) {
            decode_output inner = from_frame(out, first, d_n, d_code->k());
            inner.codewords = room(d_codewords,
                                   count * d_inner_n,
                                   out.codewords != nullptr || out.status != nullptr);
            inner.soft_bits = room(d_soft_bits, count * d_inner_n, soft_bits);
            d_inner->decode(recover(soft + first * d_n, count), count, inner);

            for (std::size_t frame = 0; frame < count; ++frame) {
                const decode_output result =
                    from_frame(out, first + frame, d_n, d_code->k());
                if (result.status != nullptr) {
                    d_frame.load(soft + (first + frame) * d_n);
                    result.status->metric = transmit_and_weigh(
                        inner.codewords + frame * d_inner_n, result.codewords);
                    result.status->exact =
                        result.status->exact && d_code->is_one_to_one();
                    doubt_if_erased(*result.status, d_frame, d_code->k());
                } else if (result.codewords != nullptr) {
                    d_code->transmit(inner.codewords + frame * d_inner_n,
                                     result.codewords);
                }
                if (soft_bits) {
                    d_code->transmit(inner.soft_bits + frame * d_inner_n,
                                     result.soft_bits);
                }
            }
        });
    }

    void
    decode_list(const float* soft, std::size_t frames, const list_output& out) override
    {
        const std::size_t list_size = *options().list_size;
        for (std::size_t frame = 0; frame < frames; ++frame) {
            list_output inner = from_entry(out, frame * list_size, d_n, d_code->k());
            inner.codewords = room(d_codewords, list_size * d_inner_n);
            inner.metrics = room(d_metrics, list_size);
            d_inner->decode_list(recover(soft + frame * d_n, 1), 1, inner);

            // Copies of a bit that disagree cost every codeword the same.
            d_frame.load(soft + frame * d_n);
            const float shared = std::max(
                transmit_and_weigh(inner.codewords, nullptr) - d_metrics[0], 0.0F);
            for (std::size_t index = 0; index < list_size; ++index) {
                const list_output entry =
                    from_entry(out, frame * list_size + index, d_n, d_code->k());
                if (std::isinf(d_metrics[index])) {
                    set_entry_empty(entry, d_n, d_code->k());
                    continue;
                }
                if (entry.codewords != nullptr) {
                    d_code->transmit(inner.codewords + index * d_inner_n,
                                     entry.codewords);
                }
                if (entry.metrics != nullptr) {
                    *entry.metrics = d_metrics[index] + shared;
                }
            }
        }
    }

private:
    const float* recover(const float* soft, std::size_t frames)
    {
        float* const recovered = room(d_recovered, frames * d_inner_n);
        const int positive_means = options().positive_means;
        for (std::size_t frame = 0; frame < frames; ++frame) {
            d_code->recover(
                soft + frame * d_n, recovered + frame * d_inner_n, positive_means);
        }
        return recovered;
    }

    //! The soft weight, in the loaded frame, of what an inner codeword sends.
    float transmit_and_weigh(const std::uint8_t* inner, std::uint8_t* sent_or_null)
    {
        std::uint8_t* const sent = sent_or_null != nullptr ? sent_or_null : d_sent.data();
        d_code->transmit(inner, sent);
        pack_bits(d_packed.data(), sent, d_n);
        return d_frame.weight_of_codeword(d_packed.data());
    }

    std::shared_ptr<const mapped_code> d_code;
    std::size_t d_n;
    std::size_t d_inner_n;
    received_frame d_frame;
    std::vector<std::uint8_t> d_sent;
    std::vector<std::uint64_t> d_packed;
    std::vector<float> d_recovered;
    std::vector<std::uint8_t> d_codewords;
    std::vector<float> d_soft_bits;
    std::vector<float> d_metrics;
};

} // namespace

decoder::sptr make_mapped_decoder(std::shared_ptr<const mapped_code> code,
                                  decoder::sptr inner)
{
    if (inner->options().algorithm == algorithm::genie) {
        refuse("algorithm 'genie' needs a code that is sent as it is, which {} is not",
               quote(code->spec()));
    }
    return std::make_shared<mapped_decoder>(std::move(code), std::move(inner));
}

} // namespace gr::gcd
