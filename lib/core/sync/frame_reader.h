// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/catalog/llr_decoder.h"
#include "core/sync/soft_stream.h"

namespace gr::gcd::sync {

//! How soft values compare with the bits that they are taken for.
struct fit {
    //! The mean of the values' magnitudes.
    float mean = 0;
    float mean_square = 0; //!< as a multiple of the mean's square
    //! The soft weight of the wrong signs, at the reader's scale, and their number.
    float metric = 0;
    std::uint32_t errors = 0;
    float log_ratio = 0; //!< as llr_decoder defines it
};

//! How well a frame, and the sync word before it if there is one, fit an alignment.
struct decoded_frame {
    bool is_codeword() const { return ok && frame.log_ratio >= 0; }
    bool is_good() const { return is_codeword() && word.log_ratio >= 0; }

    alignment place;
    fit frame;
    fit word;
    //! The LLRs against the codeword's first and last bit. 0 for polar codes.
    std::array<float, 2> against_ends{};
    bool ok = false; //!< as the decoder says: any CRC has passed
    //! In bits: how much likelier it is under the alignment than as noise.
    float support = 0;
};

using decoded_frames = std::vector<decoded_frame>;

//! In bits: the support of a missing sync word. It assumes that one in four is lost.
constexpr float word_floor = -2;

//! log2(q + (1 - q) 2^\p log_ratio), where q = 2^\p floor is the chance of a lost frame.
float support_from(float log_ratio, float floor);

/*!
 * \brief Decodes a stream of unknown scale at the alignments that it is asked about.
 *
 * Each frame is scaled as if it had come at the SNR at which the code begins to work.
 * Whatever the scale, noise reaches a log ratio of T with a probability of at most 2^-T.
 * This scale makes the LLRs true for the weakest frames that can be decoded.
 */
class frame_reader
{
public:
    enum class effort {
        quick,     //!< successive cancellation, or a few guesses
        as_needed, //!< thorough where quick finds no codeword
        thorough,
    };

    frame_reader(gcd::code::sptr code, stream_layout layout);

    const gcd::code& code() const { return *d_code; }
    const stream_layout& layout() const { return d_layout; }
    //! The mean magnitude of the LLRs that frames are scaled to.
    float working_llr() const { return d_working_llr; }
    //! The support of a frame that does not decode.
    float frame_floor() const { return d_frame_floor; }

    //! Decodes \p count frames from \p first on. \p codewords may be null.
    decoded_frames read(const soft_stream& stream,
                        alignment first,
                        std::size_t count,
                        effort how,
                        std::uint8_t* codewords = nullptr);
    //! Compares the sync word with the values that end at \p end.
    fit read_word(const soft_stream& stream, position end, rotation turn);
    //! The quick log ratio of a frame at each of the n positions from \p first on.
    const std::vector<float>&
    scan(const soft_stream& stream, position first, rotation turn);

    //! Whether codewords that start at an even position are codewords after \p turn too.
    bool is_blind_to(rotation turn);

private:
    fit scale(float* values, position count) const;
    void decode(decoder& with, std::size_t count, std::uint8_t* codewords);
    //! These two are about a frame of the latest decode().
    float log_ratio_of(std::size_t frame) const;
    void take_status(std::size_t frame, decoded_frame& found) const;

    const gcd::code::sptr d_code;
    const stream_layout d_layout;
    const float d_working_llr;
    const float d_frame_floor;
    llr_decoder d_quick;
    llr_decoder d_thorough;

    std::vector<float> d_llrs;
    std::vector<frame_status> d_status;
    std::vector<std::uint8_t> d_codewords;
    std::vector<float> d_stretch;
    std::vector<float> d_log_ratios;
};

} // namespace gr::gcd::sync
