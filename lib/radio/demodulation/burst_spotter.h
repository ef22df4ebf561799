// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/support/stream_window.h"

#include <optional>

namespace gr::gcd::radio {

//! Finds when, and at which frequency, a strong signal comes near a channel.
class burst_spotter
{
public:
    //! It takes the mean_spectrum of so many windows at a time, a segment of about 10 ms.
    //! More steady the powers, and fewer place a burst more exactly in time.
    static constexpr std::size_t windows_per_segment = 8;
    static std::size_t window_length_at(double sample_rate);

    struct burst {
        stream_position first; //!< in segments
        double frequency;      //!< in Hz
    };

    //! It looks for signals of \p bandwidth within \p range of \p center, all in Hz.
    burst_spotter(double bin_width, double center, double range, double bandwidth);

    //! Takes the next segment's powers. Returns a burst that has just ended.
    std::optional<burst> take(const std::vector<float>& powers);
    //! Ends the burst that is under way, if there is one.
    std::optional<burst> cut();
    //! The first segment of the burst under way or, if there is none, the next segment.
    stream_position earliest() const { return d_first; }

private:
    //! The middle bin of the strongest signal, if any is strong.
    std::optional<std::size_t> strongest(const std::vector<float>& powers, float floor);

    const double d_bin_width;
    const double d_center;
    const double d_range;
    const double d_bandwidth;

    std::ptrdiff_t d_lowest_bin = 0; //!< of those watched; 0 is at 0 Hz
    //! For each watched bin, the long-term mean of ln(power / noise).
    std::vector<float> d_background;
    stream_position d_segments = 0;
    stream_position d_first = 0;
    std::size_t d_middle = 0; //!< the middle bin of the burst under way
    //! That burst's energy above the noise, by bin. It is empty between bursts.
    std::vector<double> d_energy;
};

} // namespace gr::gcd::radio
