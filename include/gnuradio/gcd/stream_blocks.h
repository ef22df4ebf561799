// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/gcd/api.h>
#include <gnuradio/gcd/block_options.h>

#include <memory>

namespace gr::gcd {

/*!
 * \brief k payload bits in, n code bits out.
 *
 * A frame is encoded as soon as it is whole. Incoming tags move to the first item of
 * their frame.
 */
class GCD_API stream_encoder : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<stream_encoder>;

    static sptr make(const code::sptr& code, const stream_encoder_options& stream = {});

    //! Whether it takes its payload in packed bytes.
    virtual bool is_packed() const = 0;
};

/*!
 * \brief n soft values in, k payload bits out.
 *
 * A frame is decoded as soon as it is whole. Its first item gets the incoming tags of the
 * frame. With stream_decoder_options::tags it also gets "ok", "exact", "metric",
 * "queries", "corrected" and "evidence" as frame_status defines them; by default, just
 * "ok", and only if that is false. Either way, soft_output adds "confidence" and
 * "soft_bits", either_sign "inverted", and blind DCI "rnti".
 *
 * The message port "status" sends a dictionary of running counts four times a second, and
 * when the input ends: "frames", "failed_frames", "corrected" and, counted only with a
 * length_tag, "packets" and "failed_packets".
 *
 * With algorithm::genie, a second input takes the code bits that were sent.
 */
class GCD_API stream_decoder : virtual public gr::block, public adjustable_decoder
{
public:
    using sptr = std::shared_ptr<stream_decoder>;

    static sptr make(const code::sptr& code,
                     const decoder_options& options = {},
                     const stream_decoder_options& stream = {});

    //! The packets so far that were not ok or, without a length_tag, the frames.
    virtual std::uint64_t failed_count() const = 0;

    /*!
     * Adds "corrected" to the automatic tags until the flowgraph stops or is unlocked. A
     * block downstream that reads this tag asks for it as it starts.
     */
    virtual void ask_for_corrected() = 0;
};

/*!
 * \brief Soft bits of any scale in; whole, upright codewords out, as true LLRs.
 *
 * It finds the frames' offset, the carrier's phase and a mirrored spectrum, follows slips
 * and jumps, and erases strong pulses. It passes no noise, carrier or idle fill. Without
 * a sync word or whitening, frames of zeros therefore wait until data follow them.
 *
 * The first frame of each lock gets the tag "frame_lock": a dictionary of "offset", the
 * input item at which the codeword starts, of whether the bits came "inverted", "swapped"
 * and "mirrored", and of the frames "missed" before it. Incoming tags move to the first
 * item of their frame.
 *
 * The message port "status" sends a dictionary four times a second, and when the input
 * ends: "locked", "es_n0" (in dB for a symbol, or NaN without a lock), "frames" and
 * "missed_frames", for which the input had room since the first lock.
 */
class GCD_API frame_sync : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<frame_sync>;

    static sptr make(const code::sptr& code, const frame_sync_options& options = {});
};

//! The blocks by the names that flowgraphs use. These two take any code.
using linear_encoder = stream_encoder;
using gcd_decoder = stream_decoder;

//! A stream_encoder that insists on a "polar" or "nr-" code.
struct GCD_API polar_encoder {
    using sptr = stream_encoder::sptr;

    static sptr make(const code::sptr& code, const stream_encoder_options& stream = {});
};

//! A stream_decoder that insists on a "polar" or "nr-" code.
struct GCD_API polar_scl_gcd_decoder {
    using sptr = stream_decoder::sptr;

    static sptr make(const code::sptr& code,
                     const decoder_options& options = {},
                     const stream_decoder_options& stream = {});
};

} // namespace gr::gcd
