// SPDX-License-Identifier: GPL-3.0-or-later
#include "decoding/joined_decoder.h"

#include "decoding/outputs.h"
#include "decoding/wrapping_decoder.h"
#include "kernels/kernel_set.h"
#include "support/numbers.h"

#include <tuple>

namespace gr::gcd {
namespace {

class joined_decoder : public wrapping_decoder
{
public:
    joined_decoder(std::shared_ptr<const joined_code> code,
                   std::array<decoder::sptr, 2> blocks)
        : wrapping_decoder(*code, blocks[0], blocks[1]),
          d_code(std::move(code)),
          d_blocks(std::move(blocks)),
          d_block_n(d_n / 2),
          d_block_k{ d_code->blocks()[0]->k(), d_code->blocks()[1]->k() }
    {
    }

    void decode(const float* soft, std::size_t frames, const decode_output& out) override
    {
        in_pieces(frames, d_block_n, [&](std::size_t first, std::size_t count) {
            const decode_output piece = from_frame(out, first, d_n, d_k);
            decode_block(0, soft + first * d_n, count, piece);
            decode_block(1, soft + first * d_n, count, piece);
            for (std::size_t frame = 0; frame < count; ++frame) {
                const decode_output result = from_frame(piece, frame, d_n, d_k);
                pad(result.codewords);
                if (d_n % 2 == 1 && result.soft_bits != nullptr &&
                    options().soft_output) {
                    result.soft_bits[d_n - 1] =
                        options().positive_means == 1 ? -certainty : certainty;
                }
                if (result.status != nullptr) {
                    *result.status = join(d_status[0][frame],
                                          d_status[1][frame],
                                          soft + (first + frame) * d_n);
                }
            }
        });
    }

    void
    decode_list(const float* soft, std::size_t frames, const list_output& out) override
    {
        const std::size_t size = *options().list_size;
        for (std::size_t frame = 0; frame < frames; ++frame, soft += d_n) {
            std::array<list_output, 2> lists;
            for (std::size_t which = 0; which < 2; ++which) {
                lists.at(which) =
                    d_lists.at(which).for_list(size, d_block_n, d_block_k.at(which));
                d_blocks.at(which)->decode_list(
                    soft + which * d_block_n, 1, lists.at(which));
            }
            // Pair (a, b) has (a + 1) * (b + 1) pairs that are no heavier.
            d_pairs.clear();
            for (std::size_t a = 0; a < size; ++a) {
                for (std::size_t b = 0; (a + 1) * (b + 1) <= size; ++b) {
                    d_pairs.emplace_back(lists[0].metrics[a] + lists[1].metrics[b], a, b);
                }
            }
            std::sort(d_pairs.begin(), d_pairs.end());
            const float padding = weight_of_padding(soft);
            for (std::size_t index = 0; index < size; ++index) {
                const auto [metric, a, b] = d_pairs[index];
                write_pair(from_entry(out, frame * size + index, d_n, d_k),
                           from_entry(lists[0], a, d_block_n, d_block_k[0]),
                           from_entry(lists[1], b, d_block_n, d_block_k[1]),
                           metric + padding);
            }
        }
    }

private:
    //! Decodes one block of each frame, as a batch.
    void decode_block(std::size_t which,
                      const float* soft,
                      std::size_t frames,
                      const decode_output& out)
    {
        const std::size_t k = d_block_k.at(which);
        float* const gathered = room(d_soft, frames * d_block_n);
        for (std::size_t frame = 0; frame < frames; ++frame) {
            std::copy_n(soft + frame * d_n + which * d_block_n,
                        d_block_n,
                        gathered + frame * d_block_n);
        }

        const decode_output found{
            room(d_bits, frames * k, out.bits != nullptr),
            room(d_codewords, frames * d_block_n, out.codewords != nullptr),
            room(d_status.at(which), frames, out.status != nullptr),
            room(d_soft_bits,
                 frames * d_block_n,
                 out.soft_bits != nullptr && options().soft_output)
        };
        d_blocks.at(which)->decode(gathered, frames, found);

        const auto place =
            [&](const auto* from, std::size_t size, auto* to, std::size_t stride) {
                for (std::size_t frame = 0; from != nullptr && frame < frames; ++frame) {
                    std::copy_n(from + frame * size, size, to + frame * stride);
                }
            };
        place(found.bits, k, advanced(out.bits, which * d_block_k[0]), d_k);
        place(
            found.codewords, d_block_n, advanced(out.codewords, which * d_block_n), d_n);
        place(
            found.soft_bits, d_block_n, advanced(out.soft_bits, which * d_block_n), d_n);
    }

    frame_status
    join(frame_status whole, const frame_status& second, const float* soft) const
    {
        add_to(whole, second);
        if (d_n % 2 == 1) {
            const float against = weight_of_padding(soft);
            whole.metric += against;
            whole.corrected += against > 0 ? 1 : 0;
            whole.evidence += 1 - against / nats_per_bit;
        }
        return whole;
    }

    void write_pair(const list_output& entry,
                    const list_output& a,
                    const list_output& b,
                    float metric) const
    {
        if (std::isinf(metric)) {
            return set_entry_empty(entry, d_n, d_k);
        }
        if (entry.bits != nullptr) {
            std::copy_n(
                b.bits, d_block_k[1], std::copy_n(a.bits, d_block_k[0], entry.bits));
        }
        if (entry.codewords != nullptr) {
            std::copy_n(b.codewords,
                        d_block_n,
                        std::copy_n(a.codewords, d_block_n, entry.codewords));
            pad(entry.codewords);
        }
        set_entry_status(entry, metric, *a.ok != 0 && *b.ok != 0);
    }

    void pad(std::uint8_t* codeword) const
    {
        if (d_n % 2 == 1 && codeword != nullptr) {
            codeword[d_n - 1] = 0;
        }
    }

    float weight_of_padding(const float* soft) const
    {
        const float towards_one =
            options().positive_means == 1 ? soft[d_n - 1] : -soft[d_n - 1];
        return d_n % 2 == 1 && towards_one > 0 ? std::min(towards_one, certainty) : 0;
    }

    std::shared_ptr<const joined_code> d_code;
    std::array<decoder::sptr, 2> d_blocks;
    std::size_t d_block_n;
    std::array<std::size_t, 2> d_block_k;
    std::array<list_scratch, 2> d_lists;
    std::vector<std::uint8_t> d_bits;
    std::vector<std::uint8_t> d_codewords;
    std::array<std::vector<frame_status>, 2> d_status;
    std::vector<float> d_soft;
    std::vector<float> d_soft_bits;
    std::vector<std::tuple<float, std::size_t, std::size_t>> d_pairs;
};

} // namespace

decoder_options block_options(decoder_options options)
{
    options.tolerated_loss /= 2;
    options.min_evidence.reset(); // one block's may make up for the other's
    return options;
}

decoder::sptr make_joined_decoder(std::shared_ptr<const joined_code> code,
                                  std::array<decoder::sptr, 2> blocks)
{
    return std::make_shared<joined_decoder>(std::move(code), std::move(blocks));
}

} // namespace gr::gcd
