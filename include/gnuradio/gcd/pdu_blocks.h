// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/gcd/api.h>
#include <gnuradio/gcd/block_options.h>

#include <cstdint>
#include <memory>

// All have message ports "in" and "out" and keep a PDU's metadata. Encoder and decoder
// take any whole number of codewords per PDU. A malformed PDU is logged with its cause
// and dropped.
namespace gr::gcd {

class GCD_API pdu_encoder : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<pdu_encoder>;

    static sptr make(const code::sptr& code, const pdu_encoder_options& pdu = {});

    virtual std::uint64_t malformed_count() const = 0;
};

/*!
 * Adds all the stream decoder's tags to the metadata, for the PDU as a whole, as
 * decoder::judge_packet() gives them. "frame_ok" has a byte per frame. A PDU that is not
 * ok leaves by the port "fail". The port "status" is the stream decoder's, and also
 * counts the "malformed".
 *
 * PDUs that wait are decoded together and stay in order. None waits for a later one to
 * come.
 */
class GCD_API pdu_decoder : virtual public gr::block, public adjustable_decoder
{
public:
    using sptr = std::shared_ptr<pdu_decoder>;

    static sptr make(const code::sptr& code,
                     const decoder_options& options = {},
                     const pdu_decoder_options& pdu = {});

    virtual std::uint64_t malformed_count() const = 0;
    //! The PDUs so far that were decoded, but not ok.
    virtual std::uint64_t failed_count() const = 0;
};

/*!
 * Pads a PDU to whole codewords as any_length does, for gr-fec's blocks, which cannot. If
 * \p packed, the codewords come to whole bytes too.
 */
class GCD_API pdu_padder : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<pdu_padder>;

    //! \p overhead items, such as a CRC's, are added between this block and the encoder.
    static sptr
    make(const code::sptr& code, bool packed = true, std::size_t overhead = 0);
};

//! Takes a pdu_padder's padding off.
class GCD_API pdu_unpadder : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<pdu_unpadder>;

    static sptr make(bool packed = true);
};

} // namespace gr::gcd
