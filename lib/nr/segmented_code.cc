// SPDX-License-Identifier: GPL-3.0-or-later
#include "nr/segmented_code.h"

#include "decoding/outputs.h"
#include "decoding/wrapping_decoder.h"
#include "kernels/kernel_set.h"

#include <tuple>

namespace gr::gcd::nr {
namespace {

class segmented_decoder : public wrapping_decoder
{
public:
    segmented_decoder(std::shared_ptr<const segmented_code> code,
                      std::array<decoder::sptr, 2> blocks)
        : wrapping_decoder(blocks[0]),
          d_code(std::move(code)),
          d_blocks(std::move(blocks)),
          d_n(d_code->n()),
          d_k(d_code->k()),
          d_block_n(d_n / 2),
          d_block_k{ d_code->blocks()[0]->k(), d_code->blocks()[1]->k() }
    {
    }

    void set_stop_check(std::function<bool()> should_stop) override
    {
        d_blocks[0]->set_stop_check(should_stop);
        d_blocks[1]->set_stop_check(std::move(should_stop));
    }

    void decode(const float* soft, std::size_t frames, const decode_output& out) override
    {
        for (std::size_t frame = 0; frame < frames; ++frame, soft += d_n) {
            const decode_output result = from_frame(out, frame, d_n, d_k);
            std::array<frame_status, 2> parts;
            for (std::size_t which = 0; which < 2; ++which) {
                decode_output part = from_frame(result, which, d_block_n, d_block_k[0]);
                part.status = result.status != nullptr ? &parts.at(which) : nullptr;
                d_blocks.at(which)->decode(soft + which * d_block_n, 1, part);
            }
            pad(result.codewords);
            if (d_n % 2 == 1 && result.soft_bits != nullptr && options().soft_output) {
                result.soft_bits[d_n - 1] =
                    options().positive_means == 1 ? -certainty : certainty;
            }
            if (result.status != nullptr) {
                *result.status = join(parts[0], parts[1], weight_of_padding(soft));
            }
        }
    }

    void
    decode_list(const float* soft, std::size_t frames, const list_output& out) override
    {
        const std::size_t size = *options().list_size;
        for (std::size_t frame = 0; frame < frames; ++frame, soft += d_n) {
            std::array<list_output, 2> lists;
            for (std::size_t which = 0; which < 2; ++which) {
                block_list& memory = d_lists.at(which);
                lists.at(which) = { room(memory.bits, size * d_block_k.at(which)),
                                    room(memory.codewords, size * d_block_n),
                                    room(memory.metrics, size),
                                    room(memory.ok, size) };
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
            for (std::size_t index = 0; index < size; ++index) {
                const auto [metric, a, b] = d_pairs[index];
                write_pair(from_entry(out, frame * size + index, d_n, d_k),
                           from_entry(lists[0], a, d_block_n, d_block_k[0]),
                           from_entry(lists[1], b, d_block_n, d_block_k[1]),
                           metric + weight_of_padding(soft));
            }
        }
    }

private:
    struct block_list {
        std::vector<std::uint8_t> bits;
        std::vector<std::uint8_t> codewords;
        std::vector<float> metrics;
        std::vector<std::uint8_t> ok;
    };

    frame_status join(const frame_status& a, const frame_status& b, float padding) const
    {
        frame_status status;
        status.confidence = a.confidence * b.confidence;
        status.ok = a.ok && b.ok && !(status.confidence < options().min_confidence);
        status.exact = a.exact && b.exact;
        status.metric = a.metric + b.metric + padding;
        status.queries = a.queries + b.queries;
        return status;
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

    std::shared_ptr<const segmented_code> d_code;
    std::array<decoder::sptr, 2> d_blocks;
    std::size_t d_n;
    std::size_t d_k;
    std::size_t d_block_n;
    std::array<std::size_t, 2> d_block_k;
    std::array<block_list, 2> d_lists;
    std::vector<std::tuple<float, std::size_t, std::size_t>> d_pairs;
};

} // namespace

segmented_code::segmented_code(std::array<code::sptr, 2> blocks,
                               std::size_t n,
                               std::string spec)
    : d_blocks(std::move(blocks)), d_n(n), d_spec(std::move(spec))
{
}

void segmented_code::encode(const std::uint8_t* payload,
                            std::size_t frames,
                            std::uint8_t* codewords) const
{
    for (std::size_t frame = 0; frame < frames; ++frame) {
        for (const code::sptr& part : d_blocks) {
            part->encode(payload, 1, codewords);
            payload += part->k();
            codewords += part->n();
        }
        codewords = std::fill_n(codewords, d_n % 2, 0);
    }
}

decoder::sptr make_segmented_decoder(std::shared_ptr<const segmented_code> code,
                                     std::array<decoder::sptr, 2> blocks)
{
    return std::make_shared<segmented_decoder>(std::move(code), std::move(blocks));
}

} // namespace gr::gcd::nr
