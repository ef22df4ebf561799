// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "radio/deframers/frame_finder.h"

#include <boost/circular_buffer.hpp>

#include <algorithm>
#include <cmath>

namespace gr::gcd::radio {

//! Drops the duplicates when several receiver chains find the same frame.
class recent_frames
{
public:
    explicit recent_frames(double items_per_symbol)
        : d_tolerance(same_start * items_per_symbol)
    {
    }

    //! Whether the \p frame is new. If so, it is remembered.
    bool admit(const found_frame& frame)
    {
        const auto is_same = [&](const found_frame& other) {
            return std::abs(other.start - frame.start) < d_tolerance &&
                   other.bytes == frame.bytes;
        };
        if (std::any_of(d_latest.begin(), d_latest.end(), is_same)) {
            return false;
        }
        d_latest.push_back(frame);
        return true;
    }

private:
    //! In symbols: how far two chains may disagree on where one frame starts.
    static constexpr double same_start = 8;
    //! The number of frames that are remembered.
    static constexpr std::size_t capacity = 256;

    double d_tolerance;
    boost::circular_buffer<found_frame> d_latest{ capacity };
};

} // namespace gr::gcd::radio
