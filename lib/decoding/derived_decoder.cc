// SPDX-License-Identifier: GPL-3.0-or-later
#include "decoding/derived_decoder.h"

#include "decoding/acceptance.h"
#include "decoding/genie_aware.h"
#include "decoding/outputs.h"
#include "decoding/recovery.h"
#include "decoding/wrapping_decoder.h"
#include "support/errors.h"

namespace gr::gcd {
namespace {

class derived_decoder : public genie_aware<wrapping_decoder>
{
public:
    derived_decoder(std::shared_ptr<const derived_code> code, decoder::sptr inner)
        : genie_aware(*code, std::move(inner)),
          d_code(std::move(code)),
          d_inner_n(d_code->inner()->n()),
          d_inner_k(d_code->inner()->k()),
          d_only_offset(d_code->map().sources.empty()),
          d_recovery(*d_code,
                     kernels_named(d_inner->options().kernels),
                     d_inner->options().positive_means),
          d_frame(d_n, d_inner->options()),
          d_sent(d_n),
          d_packed(words_for(d_n))
    {
    }

    void decode_with_genie(const float* soft,
                           const std::uint8_t* sent,
                           std::size_t frames,
                           const decode_output& out) override
    {
        const bool soft_bits = out.soft_bits != nullptr && options().soft_output;
        const bool reassesses = out.status != nullptr && !d_only_offset;
        const bool unties = out.bits != nullptr && d_k < d_inner_k;
        in_pieces(frames, d_inner_n, [&](std::size_t first, std::size_t count) {
            decode_output inner = from_frame(out, first, d_n, d_k);
            inner.bits = unties ? room(d_bits, count * d_inner_k) : inner.bits;
            inner.codewords = room(
                d_codewords, count * d_inner_n, out.codewords != nullptr || reassesses);
            inner.soft_bits = room(d_soft_bits, count * d_inner_n, soft_bits);
            d_inner->decode_with_genie(recover(soft + first * d_n, count),
                                       without_offset(advanced(sent, first * d_n), count),
                                       count,
                                       inner);

            for (std::size_t frame = 0; frame < count; ++frame) {
                const decode_output found =
                    from_frame(inner, frame, d_inner_n, d_inner_k);
                const decode_output result = from_frame(out, first + frame, d_n, d_k);
                if (unties) {
                    d_code->extract_payload(found.bits, result.bits);
                }
                if (reassesses) {
                    reassess(soft + (first + frame) * d_n, found.codewords, result);
                } else if (result.codewords != nullptr) {
                    d_code->transmit(found.codewords, result.codewords);
                }
                if (soft_bits) {
                    d_recovery.to_outer(found.soft_bits, result.soft_bits);
                }
            }
        });
    }

    void
    decode_list(const float* soft, std::size_t frames, const list_output& out) override
    {
        const std::size_t size = *options().list_size;
        for (std::size_t frame = 0; frame < frames; ++frame, soft += d_n) {
            const list_output inner = d_list.for_list(size, d_inner_n, d_inner_k);
            d_inner->decode_list(recover(soft, 1), 1, inner);

            // Copies of a bit that disagree cost every codeword the same.
            d_frame.load(soft);
            const float shared = d_code->repeats()
                                     ? std::max(d_frame.weight_of_codeword(
                                                    transmit(inner.codewords, nullptr)) -
                                                    inner.metrics[0],
                                                0.0F)
                                     : 0;
            for (std::size_t index = 0; index < size; ++index) {
                const list_output found = from_entry(inner, index, d_inner_n, d_inner_k);
                const list_output entry = from_entry(out, frame * size + index, d_n, d_k);
                if (std::isinf(*found.metrics) ||
                    !d_recovery.keeps_known_bits(found.codewords)) {
                    set_entry_empty(entry, d_n, d_k);
                    continue;
                }
                if (entry.bits != nullptr) {
                    d_code->extract_payload(found.bits, entry.bits);
                }
                if (entry.codewords != nullptr) {
                    d_code->transmit(found.codewords, entry.codewords);
                }
                set_entry_status(entry, *found.metrics + shared, *found.ok != 0);
            }
        }
    }

private:
    const float* recover(const float* soft, std::size_t frames)
    {
        float* const recovered = room(d_recovered, frames * d_inner_n);
        for (std::size_t frame = 0; frame < frames; ++frame) {
            d_recovery.to_inner(soft + frame * d_n, recovered + frame * d_inner_n);
        }
        return recovered;
    }

    //! For the genie, which only a code with nothing but an offset can have.
    const std::uint8_t* without_offset(const std::uint8_t* sent, std::size_t frames)
    {
        if (sent == nullptr || options().algorithm != algorithm::genie) {
            return nullptr;
        }
        std::uint8_t* const plain = room(d_truth, frames * d_n);
        for (std::size_t frame = 0; frame < frames; ++frame) {
            d_code->transmit(sent + frame * d_n, plain + frame * d_n);
        }
        return plain;
    }

    //! Returns what an inner codeword sends, packed.
    const std::uint64_t* transmit(const std::uint8_t* inner, std::uint8_t* sent_or_null)
    {
        std::uint8_t* const sent = sent_or_null != nullptr ? sent_or_null : d_sent.data();
        d_code->transmit(inner, sent);
        pack_bits(d_packed.data(), sent, d_n);
        return d_packed.data();
    }

    //! The inner decoder took known bits for checks, and copies for one value.
    void
    reassess(const float* soft, const std::uint8_t* inner, const decode_output& result)
    {
        frame_status& status = *result.status;
        status.ok = status.ok && (d_k == d_inner_k || d_recovery.keeps_known_bits(inner));
        status.exact = status.exact && d_code->map().one_to_one;
        d_frame.load(soft);
        assess(
            status, d_frame, d_frame.errors_of(transmit(inner, result.codewords)), d_k);
    }

    std::shared_ptr<const derived_code> d_code;
    std::size_t d_inner_n;
    std::size_t d_inner_k;
    bool d_only_offset;
    recovery d_recovery;
    received_frame d_frame;
    std::vector<std::uint8_t> d_sent;
    std::vector<std::uint64_t> d_packed;
    std::vector<float> d_recovered;
    std::vector<std::uint8_t> d_truth;
    std::vector<std::uint8_t> d_bits;
    std::vector<std::uint8_t> d_codewords;
    std::vector<float> d_soft_bits;
    list_scratch d_list;
};

} // namespace

decoder_options inner_options(const derived_code& code, decoder_options options)
{
    if (options.algorithm == algorithm::genie && !code.map().sources.empty()) {
        refuse("algorithm 'genie' needs a code that is sent as it is, which {} is not",
               quote(code.spec()));
    }
    if (code.repeats()) {
        options.min_evidence.reset(); // copies that agree are evidence that it cannot see
    } else if (options.min_evidence) {
        *options.min_evidence +=
            static_cast<double>(code.map().known.size() - code.map().tied.size());
    }
    return options;
}

decoder::sptr make_derived_decoder(std::shared_ptr<const derived_code> code,
                                   decoder::sptr inner)
{
    return std::make_shared<derived_decoder>(std::move(code), std::move(inner));
}

} // namespace gr::gcd
