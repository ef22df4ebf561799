// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/gcd/api.h>
#include <gnuradio/gcd/code.h>

#include <cstdint>
#include <memory>
#include <optional>

// Packets of 1 to 65535 bytes over frames of any code, on the burst link or between a
// stream encoder and a decoder. A packet arrives whole and once, or is counted as lost.
namespace gr::gcd {

struct packet_sender_options {
    /*!
     * Whether the output is packed bytes, or one bit a byte. Empty is "auto": bits for a
     * stream_encoder that takes bits, and otherwise bytes.
     */
    std::optional<bool> packed{};
    /*!
     * Whether pauses get idle fill, for a modem that needs a steady stream. Empty is
     * "auto": they do if a stream_encoder follows.
     */
    std::optional<bool> idle{};
    //! A packet is dropped if so many bytes wait already.
    std::size_t queue_bytes = std::size_t{ 16 } << 20;
};

/*!
 * \brief PDUs of bytes on the port "in"; the payloads of frames out.
 *
 * Packets follow one another without a gap. When no more wait, the last frame is filled
 * up. The output ends once the PDUs have ended and all are out.
 *
 * The port "status" sends the counts "sent_packets", "waiting_packets" and
 * "dropped_packets".
 */
class GCD_API packet_sender : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<packet_sender>;

    static sptr make(const code::sptr& code, const packet_sender_options& options = {});

    virtual std::uint64_t sent_count() const = 0;
    virtual std::uint64_t waiting_count() const = 0;
    //! Those that found the queue full. A receiver counts them as lost.
    virtual std::uint64_t dropped_count() const = 0;
    virtual std::uint64_t malformed_count() const = 0;
};

/*!
 * \brief The payloads of frames in; on the port "out", each packet with its "number".
 *
 * They come as a stream or as PDUs on the port "in", packed or as one bit a byte.
 *
 * The port "status" sends the counts "delivered_packets", "delivered_bytes",
 * "lost_packets" and "lost_frames". A loss is known once the sender is heard again.
 */
class GCD_API packet_receiver : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<packet_receiver>;

    static sptr make(const code::sptr& code);

    virtual std::uint64_t delivered_count() const = 0;
    virtual std::uint64_t lost_count() const = 0;
};

} // namespace gr::gcd
