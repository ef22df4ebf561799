// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/demodulation/fsk_signal.h"

#include <cmath>

namespace gr::gcd::radio {
namespace {

//! max(time, 0) behind a Gaussian filter of this standard \p deviation.
double smoothed_ramp(double time, double deviation)
{
    const double scaled = time / deviation;
    return time * std::erfc(-scaled / std::sqrt(2)) / 2 +
           deviation * std::exp(-scaled * scaled / 2) / std::sqrt(two_pi);
}

} // namespace

fsk_signal fsk_signal::counted_from(double time) const
{
    fsk_signal moved = *this;
    moved.start = time_of(std::floor((time - start) / period));
    moved.frequency += drift * (moved.start - start);
    return moved;
}

by_context<float> fsk_signal::phases(std::size_t count, double lateness) const
{
    by_context<float> result{};
    for (std::size_t at = 0; at < count; ++at) {
        const double time =
            (static_cast<double>(at) + 0.5) / static_cast<double>(count) + lateness;
        // The Gaussian filter spreads the previous and the next symbol into this one.
        const double from_previous = smoothed_ramp(-time, smoothing);
        const double from_next = smoothed_ramp(time - 1, smoothing);
        for (std::size_t context = 0; context < fsk_contexts; ++context) {
            const auto sign = [=](unsigned bit) { return (context & bit) != 0 ? 1 : -1; };
            result[context][at] =
                static_cast<float>(two_pi / 2 * index *
                                   (sign(2) * (time + from_previous - from_next) -
                                    sign(4) * from_previous + sign(1) * from_next));
        }
    }
    return result;
}

} // namespace gr::gcd::radio
