// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/gcd/api.h>
#include <gnuradio/gcd/receiver_options.h>

#include <cstdint>
#include <memory>

// Receivers of other people's signals, which repair frames by their CRC. The factories
// throw std::invalid_argument for bad values.
namespace gr::gcd {

struct frame_counts {
    std::uint64_t frames = 0;
    std::uint64_t repaired = 0; //!< of those
};

/*!
 * A stream in, at any scale; on the port "out", a PDU of bytes for each frame. Its
 * metadata holds "corrected" (channel bits), "evidence" and "offset", the input item at
 * which the frame starts.
 */
class GCD_API frame_receiver : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<frame_receiver>;

    //! From any thread.
    virtual frame_counts status() const = 0;
};

//! Soft bits in; packets without sync word, whitening or CRC out, with "inverted".
struct GCD_API crc_deframer {
    static frame_receiver::sptr make(const packet_format& format,
                                     const repair_options& options = {});
};

//! Soft channel bits in; HDLC frames without their FCS out.
struct GCD_API hdlc_deframer {
    static frame_receiver::sptr make(const hdlc_format& format = {},
                                     const repair_options& options = {});
};

/*!
 * Complex samples at 2 to 4 MS/s in; frames of 7 or 14 bytes out, with "address" and
 * "level", the pulses' power in dB above an amplitude of 1.
 */
struct GCD_API mode_s_receiver {
    static frame_receiver::sptr make(double sample_rate,
                                     const repair_options& options = {});
};

/*!
 * An FM discriminator's audio in, at any level and offset; a soft bit near -1 or 1 for
 * each symbol out. It finds the symbols' timing and equalises them, with no preamble.
 *
 * It follows each burst's own clock, to 4% either way. Where a burst's clock becomes
 * clear, the tag "baud" gives its rate, which the deframers copy into a frame's metadata.
 */
class GCD_API fsk_demodulator : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<fsk_demodulator>;

    //! With \p mark and \p space in Hz, the audio holds those tones for 1 and 0: AFSK.
    static sptr make(double sample_rate, double baud, double mark = 0, double space = 0);

    //! The value of the latest such tag, or 0 before the first. From any thread.
    virtual double found_baud() const = 0;
};

/*!
 * Complex samples in, at any level; a soft bit for each symbol out, and zeros between
 * bursts. It takes FSK, GFSK and GMSK at a modulation index of 0.5 to 10, and finds each
 * burst's frequency, index, timing and clock. Weak bursts need a continuous phase and an
 * index of at most 5. Of the two tones, the higher is bit 1.
 */
struct GCD_API fsk_iq_demodulator {
    /*!
     * \p max_offset is how far from 0 Hz a burst may lie: by default 16 kHz, or the baud
     * rate if that is more. With \p mark and \p space in Hz, the signal is AFSK on FM.
     */
    static fsk_demodulator::sptr make(double sample_rate,
                                      double baud,
                                      std::optional<double> max_offset = std::nullopt,
                                      double mark = 0,
                                      double space = 0);
};

} // namespace gr::gcd
