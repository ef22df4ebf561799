// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/catalog/llr_decoder.h"
#include "core/sync/idle_pattern.h"
#include "core/sync/soft_stream.h"

#include <optional>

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
    float pulse_limit =
        0; //!< as limit_pulses() gives it; the rest is of what that leaves
};

//! In bits. A sync word that fits so well is in its place.
constexpr float telling_word = 8;

enum class frame_content : std::uint8_t {
    data,
    plain, //!< a codeword, such as zeros, that an idle sender could have left as well
    fill,  //!< an idle_pattern fits better than any codeword
};

//! How well a frame, and the sync word before it if there is one, fit an alignment.
struct decoded_frame {
    bool is_codeword() const { return ok && frame.log_ratio >= 0; }
    bool is_good() const { return is_codeword() && word.log_ratio >= 0; }
    //! A sync word that was sent fits so badly less than once in 2^12.
    bool lacks_its_word() const { return word.log_ratio < -12; }
    bool is_idle() const { return content != frame_content::data; }

    alignment place;
    fit frame;
    fit word;
    //! The LLRs against the codeword's first and last bit. 0 for polar codes.
    std::array<float, 2> against_ends{};
    bool ok = false; //!< as the decoder says: any CRC has passed
    //! In bits: how much likelier it is under the alignment than as noise.
    float support = 0;
    //! As support, but an idle frame fits every offset, so it speaks for none.
    float support_for_place = 0;
    frame_content content =
        frame_content::data;               //!< always data behind a sync word that fits
    std::optional<std::uint8_t> idle_byte; //!< if it is idle and that fits it
    bool is_foreign = false;   //!< to its signal, though later frames may continue that
    bool fits_as_usual = true; //!< as the lock judges it
    //! The frame's pulses whose signs agree with the codeword, and those that do not.
    std::uint32_t right_pulses = 0;
    std::uint32_t wrong_pulses = 0;
};

using decoded_frames = std::vector<decoded_frame>;

//! In bits: the support of a missing sync word. It assumes that one in four is lost.
constexpr float word_floor = -2;

//! log2(q + (1 - q) 2^log_ratio), where q = 2^floor is the chance of a lost frame.
class support_rule
{
public:
    explicit support_rule(float floor);

    float floor() const { return d_floor; }
    float operator()(float log_ratio) const;

private:
    float d_floor;
    float d_log_of_rest;
};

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
    const support_rule& frame_support() const { return d_frame_support; }

    //! Decodes \p count frames from \p first on. \p codewords may be null.
    decoded_frames read(const soft_stream& stream,
                        alignment first,
                        std::size_t count,
                        effort how,
                        std::uint8_t* codewords = nullptr);
    //! Compares the sync word with the values that end at \p end.
    fit read_word(const soft_stream& stream, position end, rotation turn);
    //! The quick log ratio of a frame at each of the n positions from \p first on. That
    //! of an idle frame is at most 0.
    const std::vector<float>&
    scan(const soft_stream& stream, position first, rotation turn);

    //! Whether codewords from \p start on, under the rotation \p sent, are codewords when
    //! they are read under \p taken too.
    bool confuses(position start, rotation sent, rotation taken);
    //! Limits the pulses among the \p values, and scales them to working_llr().
    fit scale(float* values, position count) const;

private:
    void decode(decoder& with, std::size_t count, std::uint8_t* codewords);
    //! These three are about a frame of the latest decode().
    float log_ratio_of(std::size_t frame) const;
    void take_status(std::size_t frame, decoded_frame& found) const;
    frame_content
    content_of(std::size_t frame, const idle_pattern& idle, float mean) const;
    void count_pulses(const soft_stream& stream,
                      const std::uint8_t* codeword,
                      decoded_frame& found);
    void add_word(const soft_stream& stream, decoded_frame& found);

    const gcd::code::sptr d_code;
    const stream_layout d_layout;
    const float d_working_llr;
    const support_rule d_frame_support;
    const support_rule d_word_support{ word_floor };
    const bool d_is_idle_rare;    //!< among the codewords
    const float d_idle_allowance; //!< in nats
    llr_decoder d_quick;
    llr_decoder d_thorough;

    std::vector<float> d_llrs;
    std::vector<frame_status> d_status;
    std::vector<std::uint8_t> d_codewords;
    std::vector<float> d_stretch;
    std::vector<float> d_log_ratios;
};

} // namespace gr::gcd::sync
