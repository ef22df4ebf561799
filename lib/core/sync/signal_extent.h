// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/sync/frame_reader.h"

// Where a signal at one alignment begins and ends.
namespace gr::gcd::sync {

//! The mean support of a signal's latest frames. With a sync word, only the first frame
//! after each word counts.
class usual_support
{
public:
    explicit usual_support(const frame_reader& reader);

    void learn(const decoded_frame& frame);
    //! How far the support of \p frame exceeds the least that is asked at
    //! a signal's edge.
    float margin_of(const decoded_frame& frame) const;

private:
    float d_least_share;
    float d_mean = 0;
    float d_count = 0;
};

/*!
 * The frames up to \p last that are likeliest to be signal, in order. None starts before
 * \p earliest. Empty if they have too little support.
 */
decoded_frames trace_back(frame_reader& reader,
                          const soft_stream& stream,
                          alignment last,
                          position earliest);

//! How many of the \p held frames came before their signal ended.
std::size_t frames_before_end(const decoded_frames& held, const usual_support& usual);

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
