// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/sync/pulses.h"

#include "core/sync/lane_sums.h"

#include <algorithm>
#include <cmath>

namespace gr::gcd::sync {
namespace {

//! A pulse exceeds this many times the mean magnitude of the other values. In Gaussian
//! noise at an Es/N0 of 0 dB, that is four and a half standard deviations.
constexpr float pulse_ratio = 4;
//! Each round leaves out the pulses that the last one found. Pulses of +30 dB on a
//! quarter of the values take five.
constexpr int most_rounds = 8;

int count_above(const float* values, position count, float limit)
{
    int above = 0;
    for (position at = 0; at < count; ++at) {
        above += std::abs(values[at]) > limit ? 1 : 0;
    }
    return above;
}

} // namespace

magnitudes limit_pulses(float* values, position count)
{
    magnitudes found{ mean_of(values, count, [](float x) { return std::abs(x); }) };
    int pulses = 0;
    for (int round = 0; round < most_rounds; ++round) {
        const float limit = pulse_ratio * found.mean;
        const int above = count_above(values, count, limit);
        if (above == pulses) {
            break;
        }
        const float rest = mean_of(values, count, [=](float x) {
            return std::abs(x) > limit ? 0 : std::abs(x);
        });
        if (rest == 0) { // values among erasures are all that there is
            break;
        }
        pulses = above;
        found = { rest * static_cast<float>(count) / static_cast<float>(count - above),
                  limit };
    }
    if (pulses > 0) {
        std::transform(values, values + count, values, [=](float x) {
            return std::abs(x) > found.pulse_limit ? std::copysign(found.mean, x) : x;
        });
    }
    return found;
}

} // namespace gr::gcd::sync
