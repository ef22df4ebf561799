// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/sync/stream_layout.h"

#include <gnuradio/gcd/code.h>
#include <gnuradio/gcd/warnings.h>

#include <cmath>
#include <memory>

namespace gr::gcd::sync {

struct aligned_frames {
    struct origin {
        alignment place;
        bool is_new_lock;     //!< it does not follow the frame before it
        std::uint64_t missed; //!< sync_status::missed_frames, as it stood before it
        //! So many frames lie back to back from here, and have the same values.
        std::uint64_t count;
    };

    std::vector<float> llrs; //!< n for each origin, with the rotation undone
    std::vector<origin> origins;
};

struct sync_status {
    bool is_locked = false;
    double es_n0 = NAN; //!< in dB, for a symbol
    std::uint64_t frames = 0;
    //! Since the first lock: the frames for which there was room, but none was given out.
    std::uint64_t missed_frames = 0;
};

//! Soft bits to codewords, as frame_sync describes it, however the stream is cut.
class frame_synchronizer
{
public:
    using uptr = std::unique_ptr<frame_synchronizer>;

    virtual ~frame_synchronizer() = default;

    //! Appends to \p out.
    virtual void feed(const float* in, std::size_t count, aligned_frames& out) = 0;
    //! The stream has ended.
    virtual void finish(aligned_frames& out) = 0;
    //! No frame that is still to come starts before this position.
    virtual position earliest() const = 0;
    virtual sync_status status() const = 0;
};

//! Each warning is given once, and none before the first values.
GCD_API frame_synchronizer::uptr make_frame_synchronizer(const code::sptr& code,
                                                         const stream_layout& layout,
                                                         std::size_t bits_per_symbol,
                                                         warning_handler warn);

} // namespace gr::gcd::sync
