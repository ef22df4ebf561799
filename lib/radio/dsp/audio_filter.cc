// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/dsp/audio_filter.h"

#include "core/support/soft_values.h"

#include <volk/volk.h>

#include <algorithm>
#include <iterator>

namespace gr::gcd::radio {

namespace {

//! Polyphase branches per output period, so an output is at most 1/128 of a period off
//! its time. More cost memory for taps.
constexpr double branches_per_output = 64;

} // namespace

audio_filter::audio_filter(double step,
                           double half_width,
                           const std::function<double(double)>& response)
    : d_step(step),
      d_length(2 * static_cast<std::size_t>(std::ceil(half_width)) + 1),
      d_phases(static_cast<std::size_t>(std::ceil(branches_per_output / step))),
      d_input(d_length / 2)
{
    for (std::size_t phase = 0; phase < d_phases; ++phase) {
        const double middle = std::ceil(half_width) + (static_cast<double>(phase) + 0.5) /
                                                          static_cast<double>(d_phases);
        for (std::size_t tap = 0; tap < d_length; ++tap) {
            const double distance = (static_cast<double>(tap) - middle) / half_width;
            d_taps.push_back(std::abs(distance) < 1 ? response(distance) / half_width
                                                    : 0);
        }
    }
}

void audio_filter::feed(const float* in, std::size_t count, std::vector<float>& out)
{
    std::transform(in, in + count, std::back_inserter(d_input), sanitised);
    std::size_t position = 0;
    while (position + d_length <= d_input.size()) {
        const auto phase =
            static_cast<std::size_t>(d_fraction * static_cast<double>(d_phases));
        float sum = 0;
        // The unaligned kernel alone, so that rounding does not depend on the buffer.
        volk_32f_x2_dot_prod_32f_u(
            &sum, &d_input[position], &d_taps[phase * d_length], d_length);
        out.push_back(sum);
        d_fraction += d_step;
        position += static_cast<std::size_t>(d_fraction);
        d_fraction -= std::floor(d_fraction);
    }
    d_input.erase(d_input.begin(),
                  d_input.begin() + static_cast<std::ptrdiff_t>(position));
}

} // namespace gr::gcd::radio
