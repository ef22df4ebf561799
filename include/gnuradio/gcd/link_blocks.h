// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/gcd/api.h>
#include <gnuradio/gcd/block_options.h>

#include <cstdint>
#include <limits>
#include <memory>

// The burst radio link. Its code needs a CRC, and a K that is a multiple of 8.
namespace gr::gcd {

enum class link_modulation { bpsk, qpsk };

//! Frames of k / 8 bytes in; one burst for each, at four samples per symbol, out.
class GCD_API burst_transmitter : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<burst_transmitter>;

    static sptr make(const code::sptr& code,
                     link_modulation modulation = link_modulation::bpsk);
};

struct reception {
    double level = -std::numeric_limits<double>::infinity(); //!< dB below full scale
    //! In dB, of the latest burst, decoded or not.
    double es_n0 = std::numeric_limits<double>::quiet_NaN();
    //! Likewise, in cycles per sample.
    double frequency_offset = std::numeric_limits<double>::quiet_NaN();
    std::uint64_t bursts = 0;
    std::uint64_t frames = 0; //!< bursts that were ok
};

/*!
 * Samples in; on the port "out", a PDU of k / 8 bytes for each burst that is ok. Its
 * metadata holds the decoder's findings, "es_n0" and "frequency_offset".
 *
 * The port "status" sends "locked", which holds while bursts that are ok keep coming; the
 * "level", "es_n0" and "frequency_offset" of a reception; and the counts "frames", of all
 * bursts, and "failed_frames".
 */
class GCD_API burst_receiver : virtual public gr::block, public adjustable_decoder
{
public:
    using sptr = std::shared_ptr<burst_receiver>;

    static sptr make(const code::sptr& code,
                     link_modulation modulation = link_modulation::bpsk,
                     const decoder_options& options = {});

    //! From any thread.
    virtual reception status() const = 0;
    //! The bursts so far that were not ok.
    virtual std::uint64_t failed_count() const = 0;
};

/*!
 * Passes samples on to a radio's sink, and adds silence when they pause or end. A driver
 * sends only buffers that are full, and discards its queue when the stream closes. It
 * runs only a little ahead of the air, so that a deep queue does not delay a signal.
 */
class GCD_API radio_drain : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<radio_drain>;

    static sptr make(double sample_rate);
};

} // namespace gr::gcd
