// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <functional>
#include <vector>

namespace gr::gcd::radio {

//! A filter whose output has another rate than its input, in any ratio, and no delay.
class audio_filter
{
public:
    /*!
     * \p step is the distance between outputs, and \p half_width the extent to each side,
     * both in input samples. \p response takes a distance in half-widths, from -1 to 1.
     */
    audio_filter(double step,
                 double half_width,
                 const std::function<double(double)>& response);

    //! Appends to \p out.
    void feed(const float* in, std::size_t count, std::vector<float>& out);

private:
    const double d_step;
    const std::size_t d_length;
    const std::size_t d_phases;
    std::vector<float> d_taps; //!< for each phase
    std::vector<float> d_input;
    double d_fraction = 0; //!< of a sample, by which the next output is late
};

} // namespace gr::gcd::radio
