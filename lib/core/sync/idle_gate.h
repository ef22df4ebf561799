// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/sync/frame_ledger.h"
#include "core/sync/frame_reader.h"

#include <functional>

namespace gr::gcd::sync {

/*!
 * \brief Holds back the frames of a lock that an idle sender could have left.
 *
 * Frames of zeros and a bare carrier are the same values. They were frames if data come
 * both before and after them, at the same alignment. A long run of them is only counted.
 */
class idle_gate
{
public:
    //! \p on_drop is told of each run that is dropped though it may have been frames.
    idle_gate(frame_reader& reader,
              const soft_stream& stream,
              frame_ledger& ledger,
              std::function<void(std::uint64_t)> on_drop);

    void add(const decoded_frame& frame, const float* llrs, aligned_frames& out);
    //! The signal has ended.
    void close(aligned_frames& out);

    //! Where the frames that it holds start, if it holds any.
    std::optional<position> first_held() const;
    //! Whether so many of the latest frames were idle that the sender may be gone.
    bool sees_only_idle() const;

private:
    struct stretch {
        alignment place;
        std::optional<std::uint8_t> byte;
        std::uint64_t count = 1;
    };
    //! What is known of the frames that are held.
    struct findings {
        bool follows_data = false;
        bool last_fits = false;
        std::uint64_t idle = 0;
        std::uint64_t fill = 0;    //!< of the idle frames
        std::uint64_t bytes = 0;   //!< the idle frames that repeat a byte
        std::size_t data_from = 0; //!< the stretch with which data may have come back
        float support = 0;         //!< for the return of data
    };

    void hold(const decoded_frame& frame, const float* llrs);
    bool is_chance() const;
    //! Whether the values after the latest frame repeat its last ones, or open a burst.
    bool idle_goes_on();
    void release(aligned_frames& out);
    void give_out_from(std::size_t first, aligned_frames& out);

    frame_reader& d_reader;
    const stream_layout& d_layout;
    const soft_stream& d_stream;
    frame_ledger& d_ledger;
    const std::function<void(std::uint64_t)> d_on_drop;
    std::optional<alignment> d_latest;
    std::vector<stretch> d_held;
    std::vector<float> d_llrs; //!< a frame's for each stretch
    findings d_found;
    bool d_ended_idle = false; //!< the last signal did, and no data have come since
};

} // namespace gr::gcd::sync
