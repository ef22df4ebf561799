// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/sync/frame_synchronizer.h"

#include <optional>

namespace gr::gcd::sync {

//! Gives frames out, and counts them and those that are missing between them.
class frame_ledger
{
public:
    explicit frame_ledger(const stream_layout& layout) : d_layout(layout) {}

    //! Appends \p count frames with the same \p llrs, back to back from \p place.
    void give_out(alignment place,
                  std::uint64_t count,
                  const float* llrs,
                  aligned_frames& out);
    //! No more frames are expected before \p end. Returns the exact count, which missed()
    //! exceeds if an earlier call was wrong, since that never falls.
    std::uint64_t give_up_before(position end);

    std::uint64_t frames() const { return d_frames; }
    std::uint64_t missed() const { return d_missed; }

private:
    const stream_layout& d_layout;
    std::optional<alignment> d_latest;
    std::uint64_t d_frames = 0;
    std::uint64_t d_missed_before_latest = 0;
    std::uint64_t d_missed = 0;
};

} // namespace gr::gcd::sync
