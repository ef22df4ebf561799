// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/codes/flat_code.h"
#include "core/decoding/engine.h"

namespace gr::gcd {

//! A packed word of each block.
using block_words = per_block<const std::uint64_t*>;

//! One frame under one sign.
struct frame_job {
    std::vector<search_job> blocks;
    //! Only where positions are mapped. Else the block's own frame has the same weights.
    std::unique_ptr<received_frame> unmapped;

    const received_frame& as_sent() const
    {
        return unmapped ? *unmapped : blocks[0].frame;
    }
    bool passes() const
    {
        return blocks.front().best.passes && blocks.back().best.passes;
    }
    bool is_doubtful() const
    {
        return blocks.front().best.is_doubtful || blocks.back().best.is_doubtful;
    }
    double best_weight() const
    {
        return blocks[0].best.weight + (blocks.size() > 1 ? blocks[1].best.weight : 0.0);
    }
    block_words best_words() const
    {
        return blocks.size() == 1 ? block_words{ blocks[0].best.word.data() }
                                  : block_words{ blocks[0].best.word.data(),
                                                 blocks[1].best.word.data() };
    }
};

//! Takes soft values through a flat code's map to its cores, and their words back.
class frame_mapper
{
public:
    //! \p code must outlive this.
    frame_mapper(const flat_code& code, const decoder_options& options);

    //! Copies of a bit add up, punctured bits become erasures and known ones certainties.
    void recover(const float* soft, float* core) const;

    bool keeps_known_bits(const block_words& words) const;
    bool passes_outer_crc(const block_words& words);

    //! One bit per byte, and valid until the next call.
    const std::uint8_t* core_payload(const block_words& words);
    //! Either array may be null.
    void write(const block_words& words, std::uint8_t* payload, std::uint8_t* codeword)
    {
        if (payload != nullptr && d_sole_core != nullptr) {
            d_sole_core->extract_payload(words[0], payload);
        } else if (payload != nullptr) {
            gather_payload(words, payload);
        }
        if (codeword != nullptr) {
            write_codeword(words, codeword);
        }
    }
    //! The codeword as it is sent, packed. Valid until the next call.
    const std::uint64_t* sent_word(const block_words& words);
    void write_soft_bits(const frame_job& found, float* soft_bits) const;

private:
    void gather_payload(const block_words& words, std::uint8_t* payload);
    void write_codeword(const block_words& words, std::uint8_t* codeword);

    const flat_code& d_code;
    const core_code* d_sole_core = nullptr; //!< unless its payload is not the frame's
    const kernel_set& d_kernels;
    const std::size_t d_block_length;
    const float d_certain_one;
    const std::vector<std::pair<std::uint32_t, std::uint8_t>> d_known;

    std::vector<std::uint8_t> d_core_word;
    std::vector<std::uint8_t> d_core_payload;
    std::vector<std::uint8_t> d_sent;
    std::vector<std::uint64_t> d_packed;
};

} // namespace gr::gcd
