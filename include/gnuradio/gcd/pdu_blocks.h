// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/gcd/api.h>
#include <gnuradio/gcd/block_options.h>

#include <cstdint>
#include <memory>

// Both blocks have message ports "in" and "out", take any whole number of codewords per
// PDU and keep its metadata. A malformed PDU is logged with its cause and dropped.
namespace gr::gcd {

class GCD_API pdu_encoder : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<pdu_encoder>;

    static sptr make(const code::sptr& code, const pdu_encoder_options& pdu = {});

    virtual std::uint64_t malformed_count() const = 0;
};

/*!
 * Adds the stream decoder's tags to the metadata, for the PDU as a whole: "ok" and
 * "exact" if all its frames are, "metric", "queries", "corrected" and "evidence" summed,
 * "confidence" multiplied, and the first frame's "rnti". "frame_ok" has a byte per frame.
 * There is a port "fail" too.
 */
class GCD_API pdu_decoder : virtual public gr::block, public adjustable_decoder
{
public:
    using sptr = std::shared_ptr<pdu_decoder>;

    static sptr make(const code::sptr& code,
                     const decoder_options& options = {},
                     const pdu_decoder_options& pdu = {});

    virtual std::uint64_t malformed_count() const = 0;
};

} // namespace gr::gcd
