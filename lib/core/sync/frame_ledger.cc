// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/sync/frame_ledger.h"

#include <algorithm>

namespace gr::gcd::sync {

void frame_ledger::give_out(alignment place,
                            std::uint64_t count,
                            const float* llrs,
                            aligned_frames& out)
{
    const bool follows = d_latest && d_layout.follows(*d_latest, place);
    if (!follows) {
        d_missed_before_latest = give_up_before(place.start);
    }
    out.origins.push_back({ place, !follows, d_missed, count });
    out.llrs.insert(out.llrs.end(), llrs, llrs + d_layout.codeword_length());
    d_frames += count;
    place.start += static_cast<position>(count - 1) * d_layout.codeword_length();
    d_latest = place;
}

std::uint64_t frame_ledger::give_up_before(position end)
{
    const std::uint64_t missed =
        d_latest ? d_missed_before_latest + d_layout.frames_between(*d_latest, end) : 0;
    d_missed = std::max(d_missed, missed);
    return missed;
}

} // namespace gr::gcd::sync
