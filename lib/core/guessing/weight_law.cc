// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/guessing/weight_law.h"

#include <algorithm>
#include <cmath>

namespace gr::gcd {
namespace {

constexpr float root_two_pi = 2.5066283F;
//! Newton's method ends within this share of the weight, or after so many steps.
constexpr float tolerance = 0.01F;
constexpr int most_newton_steps = 12;

} // namespace

float weight_law::point::log_count() const
{
    return log_partition + tilt * mean -
           std::log(1 + tilt * std::sqrt(variance) * root_two_pi);
}

float* weight_law::reset(std::size_t count)
{
    d_count = count;
    std::fill_n(&d_weights[count / vector_length * vector_length], vector_length, 0);
    return d_weights.data();
}

weight_law::point weight_law::at_tilt(float tilt) const
{
    return { d_kernels.moments(d_weights.data(), d_count, tilt, 1, no_bound), tilt };
}

weight_law::point weight_law::at_weight(float weight) const
{
    // The log of the mean is nearly straight in the tilt, which suits Newton's method.
    const float wanted = std::max(weight, 1.0F);
    point found = at_tilt(0);
    if (found.mean <= wanted) {
        return found;
    }
    float too_low = 0;
    float too_high = HUGE_VALF;
    for (int step = 0;
         step < most_newton_steps && std::fabs(found.mean - wanted) > tolerance * wanted;
         ++step) {
        (found.mean > wanted ? too_low : too_high) = found.tilt;
        const float next =
            found.tilt + found.mean * std::log(found.mean / wanted) / found.variance;
        found = at_tilt(next > too_low && next < too_high
                            ? next
                            : (too_low + std::min(too_high, 3 * too_low)) / 2);
    }
    return found;
}

std::pair<float, float> weight_law::tail(float weight, float scale) const
{
    const point usual = at_tilt(1 / scale);
    const point there = at_weight(weight);
    const float gap = usual.tilt - there.tilt;
    if (gap <= 0) {
        return { 0, 0 };
    }
    const float bound =
        std::min(there.log_partition - usual.log_partition - gap * weight, 0.0F);
    return { bound, bound - std::log(2 + gap * std::sqrt(there.variance) * root_two_pi) };
}

} // namespace gr::gcd
