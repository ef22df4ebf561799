// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "blocks/coding/status_port.h"

#include <gnuradio/gcd/decoder.h>

#include <mutex>

namespace gr::gcd {

//! What a decoder block has done since it was made. Any thread may ask.
class decoder_counts
{
public:
    //! Returns how many of the \p frames are not ok.
    std::size_t add_frames(const frame_status* frames, std::size_t count)
    {
        const std::lock_guard lock(d_mutex);
        return count_frames(frames, count);
    }

    void add_packet(const frame_status* frames, std::size_t count, bool ok)
    {
        const std::lock_guard lock(d_mutex);
        count_frames(frames, count);
        ++d_packets;
        d_failed_packets += ok ? 0 : 1;
    }

    //! A dictionary, as the port "status" sends it.
    pmt::pmt_t report() const
    {
        const std::lock_guard lock(d_mutex);
        return dictionary<std::uint64_t>({ { "frames", d_frames },
                                           { "failed_frames", d_failed_frames },
                                           { "corrected", d_corrected },
                                           { "packets", d_packets },
                                           { "failed_packets", d_failed_packets } });
    }

private:
    std::size_t count_frames(const frame_status* frames, std::size_t count)
    {
        std::size_t failed = 0;
        for (const frame_status* each = frames; each != frames + count; ++each) {
            failed += each->ok ? 0 : 1;
            d_corrected += each->corrected;
        }
        d_frames += count;
        d_failed_frames += failed;
        return failed;
    }

    mutable std::mutex d_mutex;
    std::uint64_t d_frames = 0;
    std::uint64_t d_failed_frames = 0;
    std::uint64_t d_corrected = 0;
    std::uint64_t d_packets = 0;
    std::uint64_t d_failed_packets = 0;
};

} // namespace gr::gcd
