// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/sync/llr_scale.h"

// Where a signal at one alignment begins and ends.
namespace gr::gcd::sync {

/*!
 * \brief Goes outward from frames that are known to be signal, and finds its edge.
 *
 * Noise and foreign bits are often near a word of a short code, so a little support does
 * not extend a signal. The frames must also have its level and its SNR.
 */
class signal_edge
{
public:
    explicit signal_edge(const llr_scale& known)
        : d_scale(known), d_has_crc(known.reader().code().crc_length() > 0)
    {
    }

    //! Returns whether the signal reaches as far as this next \p frame, and marks that if
    //! it is foreign.
    bool extends_to(decoded_frame& frame);
    //! Whether frames beyond the edge are so unlike the signal that another may be there.
    bool may_be_other_signal() const { return d_foreign >= 2; }
    bool is_broken() const { return d_is_last_idle || may_be_other_signal(); }

private:
    llr_scale d_scale;
    bool d_has_crc;
    bool d_is_last_idle = false;
    // Sums over the frames beyond the edge.
    float d_support = 0;
    float d_margin = 0;
    int d_foreign = 0; //!< one that breaks into idle frames counts twice
};

//! How many of the frames from \p first on continue a signal that is \p known.
template <typename Iterator>
std::size_t frames_before_edge(Iterator first, Iterator end, const llr_scale& known)
{
    signal_edge edge(known);
    std::size_t count = 0;
    for (Iterator each = first; each != end; ++each) {
        decoded_frame frame = *each;
        count = edge.extends_to(frame) ? each - first + 1 : count;
    }
    return count;
}

//! So many values before a sync word show whether a burst opens with it.
constexpr position values_before_opening = 32;

//! In bits: what a \p frame gains if its sync word comes out of silence or idle fill.
float opening_support(frame_reader& reader,
                      const soft_stream& stream,
                      const decoded_frame& frame);

/*!
 * The frames up to \p last that are likeliest to be signal, in order. None starts before
 * \p earliest. Empty if they have too little support.
 */
decoded_frames trace_back(frame_reader& reader,
                          const soft_stream& stream,
                          alignment last,
                          position earliest);

//! At a slip: how many frames of the old alignment to keep, and of the new one to skip.
struct handover {
    std::size_t kept;
    std::size_t skipped;
};

handover likeliest_handover(const stream_layout& layout,
                            const decoded_frames& old,
                            std::size_t most_kept,
                            const decoded_frames& fresh);

} // namespace gr::gcd::sync
