// SPDX-License-Identifier: GPL-3.0-or-later
#include "decoding/outer_crc_decoder.h"

#include "decoding/acceptance.h"
#include "decoding/outputs.h"
#include "decoding/soft_output.h"
#include "decoding/wrapping_decoder.h"

namespace gr::gcd {
namespace {

class outer_crc_decoder : public wrapping_decoder
{
public:
    outer_crc_decoder(std::shared_ptr<const outer_crc_code> code,
                      decoder::sptr first,
                      decoder::sptr listing)
        : wrapping_decoder(*code, std::move(listing), first),
          d_code(std::move(code)),
          d_first(std::move(first)),
          d_inner_k(d_code->inner()->k()),
          d_size(*d_inner->options().list_size),
          d_frame(d_n, d_inner->options()),
          d_posteriors(d_inner->options().soft_output ? d_n : 0),
          d_recomputed(d_inner_k),
          d_word(words_for(d_n)),
          d_list(d_list_scratch.for_list(d_size, d_n, d_inner_k))
    {
    }

    void decode(const float* soft, std::size_t frames, const decode_output& out) override
    {
        in_pieces(frames, d_n, [&](std::size_t first, std::size_t count) {
            const decode_output inner{ room(d_bits, count * d_inner_k),
                                       room(d_codewords, count * d_n),
                                       room(d_status, count) };
            d_first->decode(soft + first * d_n, count, inner);
            for (std::size_t frame = 0; frame < count; ++frame) {
                finish(soft + (first + frame) * d_n,
                       from_frame(inner, frame, d_n, d_inner_k),
                       from_frame(out, first + frame, d_n, d_k));
            }
        });
    }

    void
    decode_list(const float* soft, std::size_t frames, const list_output& out) override
    {
        for (std::size_t frame = 0; frame < frames; ++frame) {
            list(soft + frame * d_n);
            for (std::size_t index = 0; index < d_size; ++index) {
                const list_output found = from_entry(d_list, index, d_n, d_inner_k);
                const list_output entry =
                    from_entry(out, frame * d_size + index, d_n, d_k);
                write(found.bits, found.codewords, entry.bits, entry.codewords);
                set_entry_status(entry, *found.metrics, *found.ok != 0);
            }
        }
    }

private:
    bool passes(const std::uint8_t* inner_bits)
    {
        std::copy_n(inner_bits, d_k, d_recomputed.begin());
        d_code->complete(d_recomputed.data());
        return std::equal(d_recomputed.begin(), d_recomputed.end(), inner_bits);
    }

    //! Fills d_list. Returns the first entry that passes every check, or its size.
    std::size_t list(const float* soft)
    {
        d_inner->decode_list(soft, 1, d_list);
        for (std::size_t index = 0; index < d_size; ++index) {
            d_list.ok[index] = static_cast<std::uint8_t>(
                d_list.ok[index] != 0 && passes(d_list.bits + index * d_inner_k));
        }
        return std::find(d_list.ok, d_list.ok + d_size, 1) - d_list.ok;
    }

    //! Whether even the inner code's best word lacks the evidence that is asked for.
    bool is_hopeless(const float* soft, const frame_status& best)
    {
        const decoder_options& limits = d_first->options();
        if (!limits.min_evidence) {
            return false;
        }
        d_frame.load(soft);
        return best.evidence - d_frame.uncertainty() < *limits.min_evidence;
    }

    void finish(const float* soft, decode_output found, const decode_output& result)
    {
        frame_status status = *found.status;
        status.ok = status.ok && passes(found.bits);
        status.exact = status.exact && status.ok;
        if (options().soft_output || (!status.ok && !is_hopeless(soft, status))) {
            const std::size_t chosen = list(soft);
            if (!status.ok && chosen < d_size) {
                found.bits = d_list.bits + chosen * d_inner_k;
                found.codewords = d_list.codewords + chosen * d_n;
                status.ok = true;
            }
        }
        write(found.bits, found.codewords, result.bits, result.codewords);
        if (result.status == nullptr && !options().soft_output) {
            return;
        }
        d_frame.load(soft);
        pack_bits(d_word.data(), found.codewords, d_n);
        assess(status, d_frame, d_frame.errors_of(d_word.data()), d_k);
        if (options().soft_output) {
            status.confidence = weigh_list(*found.status, status, result.soft_bits);
        }
        if (result.status != nullptr) {
            *result.status = status;
        }
    }

    //! Listed words count if they pass, and all others by the chance of that.
    double
    weigh_list(const frame_status& inner, const frame_status& chosen, float* soft_bits)
    {
        const auto mass = [&](double metric) {
            return std::exp(std::min(chosen.metric - metric, 300.0));
        };
        double unlisted = mass(inner.metric) / std::max(inner.confidence, 1e-100);
        // Under a CRC of the inner code's own, the list may hold words that are none of
        // its.
        for (std::size_t index = 0; d_code->inner()->crc_length() == 0 && index < d_size;
             ++index) {
            unlisted -= mass(d_list.metrics[index]);
        }
        const double passing =
            std::ldexp(std::max(unlisted, 0.0), -static_cast<int>(d_inner_k - d_k));
        d_posteriors.start(-std::log(passing), soft_bits != nullptr);
        d_winner = d_word;
        if (chosen.ok) {
            d_posteriors.add(d_winner.data(), 0);
        }
        for (std::size_t index = 0; chosen.ok && index < d_size; ++index) {
            pack_bits(d_word.data(), d_list.codewords + index * d_n, d_n);
            if (d_list.ok[index] != 0 && d_word != d_winner) {
                d_posteriors.add(d_word.data(), d_list.metrics[index] - chosen.metric);
            }
        }
        if (soft_bits != nullptr) {
            d_posteriors.write(soft_bits, d_frame, options().positive_means);
        }
        return d_posteriors.confidence();
    }

    void write(const std::uint8_t* bits,
               const std::uint8_t* codeword,
               std::uint8_t* bits_to,
               std::uint8_t* codeword_to) const
    {
        if (bits_to != nullptr) {
            std::copy_n(bits, d_k, bits_to);
        }
        if (codeword_to != nullptr) {
            std::copy_n(codeword, d_n, codeword_to);
        }
    }

    std::shared_ptr<const outer_crc_code> d_code;
    decoder::sptr d_first;
    std::size_t d_inner_k;
    std::size_t d_size;
    received_frame d_frame;
    posteriors d_posteriors;
    std::vector<std::uint8_t> d_recomputed;
    std::vector<std::uint64_t> d_word;
    std::vector<std::uint64_t> d_winner;

    std::vector<std::uint8_t> d_bits;
    std::vector<std::uint8_t> d_codewords;
    std::vector<frame_status> d_status;
    list_scratch d_list_scratch;
    list_output d_list;
};

} // namespace

decoder::sptr make_outer_crc_decoder(std::shared_ptr<const outer_crc_code> code,
                                     decoder::sptr first,
                                     decoder::sptr listing)
{
    return std::make_shared<outer_crc_decoder>(
        std::move(code), std::move(first), std::move(listing));
}

} // namespace gr::gcd
