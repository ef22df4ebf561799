// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/sync/signal_extent.h"

namespace gr::gcd::sync {

/*!
 * \brief Reads on at one alignment, and holds frames back while it is in doubt.
 *
 * After a slip the frames of some codes still decode, only with more errors. So Page's
 * CUSUM test keeps a running sum of how much worse than usual the frames fit, and the
 * lock is in doubt while that is above 0. A cyclic code gains a single error, at one end
 * of the frame, so each end has such a sum of its own.
 */
class frame_lock
{
public:
    //! Goes on after this \p run of frames, which shows what is usual.
    frame_lock(frame_reader& reader, const decoded_frames& run, const llr_scale& scale);

    //! Takes the next frame into held(), if the \p stream has all of it.
    bool read_next(const soft_stream& stream);
    const alignment& next() const { return d_next; }
    position read_up_to() const;

    const decoded_frames& held() const { return d_held; }
    //! How many of the held frames came before the signal ended, if it has.
    std::size_t sound_frames() const { return d_sound; }
    //! Drops the first \p count held frames, and learns from them what is usual. The \p
    //! scale has learnt from them.
    void release(std::size_t count, const llr_scale& scale);

    //! Whether the held frames are the signal's, at this alignment.
    bool is_sure() const;
    //! Whether the doubt is so great that the other alignments must be searched.
    bool has_slip_alarm() const;
    //! The frames have been no better than noise for a while, or a sync word is missing
    //! after a break.
    bool is_lost() const;
    //! Whether another alignment could fit better, though there is no doubt.
    bool may_hide_slip() const;

private:
    float largest_cusum() const;
    float values_in(const decoded_frame& found) const;
    float metric_per_value(const decoded_frame& found) const;
    void update_cusums(decoded_frame& found);
    void learn(const decoded_frame& found);

    frame_reader& d_reader;
    const bool d_crc_shows_slips;
    const bool d_watches_ends;
    alignment d_next;
    decoded_frames d_ahead; //!< decoded as a batch
    std::size_t d_taken = 0;
    decoded_frames d_held;

    signal_edge d_edge;
    std::size_t d_sound = 0;
    bool d_has_lost_word = false;
    float d_usual_metric = 0; //!< for each value
    float d_frames_learnt = 0;
    float d_cusum = 0;
    std::array<float, 2> d_cusums_at_ends{};
    float d_decline = 0; //!< of the support, since its peak
};

} // namespace gr::gcd::sync
