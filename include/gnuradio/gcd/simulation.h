// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/gcd/api.h>
#include <gnuradio/gcd/decoder.h>

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <vector>

namespace gr::gcd {

//! Each channel gives the decoder true LLRs.
enum class channel_kind {
    awgn,     //!< the noise level is the variance on an axis whose signal has unit power
    rayleigh, //!< the same, with known, independent fades of unit power
    bsc,      //!< the noise level is the probability of a flip
    bec,      //!< the noise level is the probability of an erasure
};

//! A channel with its modulation. bsc and bec take the defaults.
struct channel_model {
    channel_kind kind = channel_kind::awgn;
    /*!
     * 1 for BPSK, 2 for QPSK, and 4, 6 or 8 for square QAM. All are Gray-mapped. QAM
     * sends a code whose spec has no interleaver step as with "interleaver=random", and
     * fills a frame's last symbol with random bits.
     */
    std::size_t bits_per_symbol = 1;
    //! Symbols that share one fade. Each frame starts with a new one.
    std::size_t coherence = 1;
};

struct error_counts {
    std::uint64_t frames = 0;
    std::uint64_t frame_errors = 0;
    std::uint64_t bit_errors = 0;
    std::uint64_t list_errors = 0;       //!< the payload sent is nowhere in the list
    std::uint64_t undetected_errors = 0; //!< wrong, yet ok
    std::uint64_t inexact_frames = 0;
    std::uint64_t queries = 0;
    double predicted_errors = 0; //!< the sum of 1 - confidence, with soft output
    double seconds = 0;          //!< in the decoder
    //! The search ended at max_queries. Polar decoders, with one a leaf, count none.
    std::uint64_t exhausted_frames = 0;
};

/*!
 * \brief Sends random payloads through a channel to several decoders, on the same noise.
 *
 * Frames come in numbered chunks. A chunk depends only on the code, the channel, the
 * noise level, the seed and its number, so any thread or machine can run any chunk.
 */
class GCD_API simulator
{
public:
    using sptr = std::shared_ptr<simulator>;

    static sptr make(const code::sptr& code,
                     const std::vector<decoder_options>& decoders,
                     const channel_model& channel,
                     std::uint64_t seed,
                     std::size_t threads);
    virtual ~simulator() = default;

    virtual std::size_t frames_per_chunk() const = 0;

    /*!
     * Runs chunks \p first to first + count - 1, leaving out the frames from number
     * \p frame_limit on. Returns counts as [chunk][decoder]. \p watch is called often on
     * the calling thread, and may throw to abandon the run.
     */
    virtual std::vector<error_counts> run(
        double noise_level,
        std::uint64_t first,
        std::size_t count,
        std::uint64_t frame_limit,
        const std::function<void()>& watch = [] {}) = 0;
};

/*!
 * The paper's D: how many of the 2^k patterns are no heavier than the true errors in k
 * LLRs of the zero word (positive for bit 0). Counting stops at \p limit.
 */
GCD_API std::uint64_t rank_of_true_pattern(std::vector<float> llrs, std::uint64_t limit);

} // namespace gr::gcd
