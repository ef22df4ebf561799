// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/gcd/api.h>
#include <gnuradio/gcd/code.h>
#include <gnuradio/gcd/decoder_options.h>
#include <gnuradio/gcd/input_items.h>
#include <gnuradio/gcd/warnings.h>

#include <cstddef>
#include <cstdint>
#include <functional>
#include <limits>
#include <memory>
#include <string>
#include <vector>

namespace gr::gcd {

//! What a decoder found out about one frame.
struct frame_status {
    /*!
     * Any CRC passed, min_evidence, max_corrected and min_confidence are met, and at
     * least k values were no erasures. A word that the default polar decoder takes from a
     * list of over 8 must also lead it clearly.
     */
    bool ok = true;
    //! The result is proven to be the maximum-likelihood one.
    bool exact = false;
    //! Soft weight: the sum of |soft| over the positions that the codeword contradicts.
    float metric = 0;
    //! Re-encoding steps. One step covers 2^parallel_bits guesses.
    std::uint64_t queries = 0;
    //! Probability that the frame is right. NaN without soft_output.
    double confidence = std::numeric_limits<double>::quiet_NaN();
    //! The RNTI that the frame implies, for "nr-dci:...,rnti=unknown". Otherwise -1.
    std::int32_t rnti = -1;
    //! Hard decisions that the codeword contradicts. An erasure is none.
    std::uint32_t corrected = 0;
    /*!
     * In bits, how much nearer the input lies to this codeword than chance would put it;
     * at most n - k, less the CRC if that fails. It does not depend on the input's scale.
     * On random signs it reaches T about once in 2^T at most.
     */
    double evidence = 0;
    //! With either_sign: the input was inverted. All else is as if it had not been.
    bool inverted = false;
    //! Only the default min_evidence keeps it from being ok, so a packet may vouch for
    //! it.
    bool is_weak = false;
    //! Guessing reached max_queries before it had a proof. Never set by a polar list.
    bool ran_out = false;
};

//! Where decode() writes. A null pointer skips that result and the work behind it.
struct decode_output {
    std::uint8_t* bits = nullptr;      //!< frames * k
    std::uint8_t* codewords = nullptr; //!< frames * n
    frame_status* status = nullptr;    //!< frames
    float* soft_bits = nullptr;        //!< frames * n LLRs, written with soft_output
};

/*!
 * Where decode_list() writes: list_size entries per frame, lightest first. An entry that
 * the search could not fill has zero bits, an infinite metric and ok = 0. A null pointer
 * skips that result.
 */
struct list_output {
    std::uint8_t* bits = nullptr;      //!< frames * L * k
    std::uint8_t* codewords = nullptr; //!< frames * L * n
    float* metrics = nullptr;          //!< frames * L
    std::uint8_t* ok = nullptr;        //!< frames * L; 1 where the entry passes the CRC
};

//! A leaf of a polar decoder's pruned tree, and the work done there so far.
struct leaf_report {
    std::size_t offset = 0;    //!< index in u of its first bit
    std::size_t length = 0;    //!< n
    std::size_t dimension = 0; //!< k, counting CRC bits unless they are folded in
    bool exhaustive = false;   //!< all 2^k words are tried, with no guessing
    // Only frames decoded in float32 are counted.
    std::uint64_t frames = 0;
    std::uint64_t processors = 0; //!< incoming paths, summed over frames
    std::uint64_t queries = 0;    //!< re-encodings, summed over paths and frames
    std::uint64_t rounds = 0;     //!< queries of the slowest path, summed over frames
};

/*!
 * \brief Turns soft values into payload bits.
 *
 * A positive soft value means bit 1 unless positive_means is 0. NaN is an erasure and
 * infinities are certainties. Every output bit is a byte that is 0 or 1.
 *
 * A decoder owns its scratch memory and serves one thread at a time. Many frames in one
 * call decode faster than one by one, and give the same results.
 */
class GCD_API decoder
{
public:
    using sptr = std::shared_ptr<decoder>;

    //! Throws std::invalid_argument if the options do not suit the code or each other.
    static sptr make(const code::sptr& code, const decoder_options& options = {});

    decoder(const decoder&) = delete;
    decoder& operator=(const decoder&) = delete;
    virtual ~decoder() = default;

    //! The options in force, with the defaults filled in: list_size is never empty.
    virtual const decoder_options& options() const = 0;

    //! Decodes frames * n soft values.
    virtual void
    decode(const float* soft, std::size_t frames, const decode_output& out) = 0;

    //! Gives each frame's whole list.
    virtual void
    decode_list(const float* soft, std::size_t frames, const list_output& out) = 0;

    /*!
     * As decode(), from any format. That is faster than converting to floats first. The
     * results are the same, but that SC takes int8 without any rounding. Only this call
     * can tell algorithm::genie the codewords that were sent.
     */
    virtual void
    decode_items(const input_items& in, std::size_t frames, const decode_output& out) = 0;

    /*!
     * The status of a packet, from that of its \p count \p frames. The default
     * min_evidence judges it as a whole, and if it is ok, its weak frames become ok too.
     * Metric, queries and corrected are sums, and rnti and inverted the first frame's.
     * If its padding \p is_damaged, neither the packet nor its last frame is ok.
     */
    virtual frame_status
    judge_packet(frame_status* frames, std::size_t count, bool is_damaged) const = 0;

    /*!
     * A long search calls \p should_stop on the decoding thread every few milliseconds.
     * If it returns true, that search ends with its best so far and exact = false. If it
     * throws, the decoding call throws, and the decoder stays usable.
     */
    virtual void set_stop_check(std::function<bool()> should_stop) = 0;

    //! The pruned tree's leaves from left to right. Empty unless decoding is polar.
    virtual std::vector<leaf_report> leaves() const = 0;

    /*!
     * A decoder warns once if its input looks misread: 0 and 1 for soft values, bytes of
     * another type, the opposite sign. This takes its warnings in place of the program's
     * handler.
     */
    virtual void set_warning_handler(const warning_handler& handler) = 0;

    //! The steps that a frame takes, a line for each. The wording is for people to read.
    virtual std::vector<std::string> plan() const = 0;

protected:
    decoder() = default;
};

} // namespace gr::gcd
