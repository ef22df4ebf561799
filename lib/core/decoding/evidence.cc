// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/decoding/evidence.h"

#include "core/support/numbers.h"

#include <boost/math/constants/constants.hpp>

#include <algorithm>
#include <cfloat>

namespace gr::gcd {
namespace {

namespace constants = boost::math::float_constants;

//! In nats. With so small an error, most frames take one pass.
constexpr float tolerated_error = 0.05F;
//! The third cumulant lies between 1 and a gamma law's 1.5 times variance^2 / mean, and
//! is mostly within 0.3 of the latter. It enters the log of the rank divided by 6.
constexpr float error_per_skew = 0.052F;
constexpr int most_passes = 16;
//! In bits. It covers how far the estimate can fall while the weight rises.
constexpr double rank_allowance = 1.5;

//! log2 of 1 + r(1) + r(1) r(2) + ..., with \p count terms after the first.
template <typename Ratio>
double log2_of_series(std::size_t count, Ratio r)
{
    constexpr double rescaled_at = 0x1p500;
    double term = 1;
    double sum = 1;
    double exponent = 0;
    for (std::size_t index = 1; index <= count; ++index) {
        term *= r(static_cast<double>(index));
        sum += term;
        if (sum > rescaled_at) {
            term /= rescaled_at;
            sum /= rescaled_at;
            exponent += std::log2(rescaled_at);
        }
    }
    return exponent + std::log2(sum);
}

//! Q(x) over the normal density at \p x >= 0, by Pollak's bound. It is at most 6% high.
float mills_ratio(float x) { return 2 / (x + std::sqrt(x * x + 8 / constants::pi)); }

//! About 1 / (1 - exp(-x)) - 1 / x, for \p x >= 0.
float share_of_ties(float x) { return 0.5F + x / (2 * std::sqrt(36 + x * x)); }

struct saddlepoint {
    double log2_rank;
    float tilt; //!< the slope of ln(rank) against ln(weight)
};

/*!
 * Gives each position the odds exp(-tilt * w / weight) of an error. At the saddlepoint's
 * tilt, patterns of this \p weight are typical, and undoing the tilt counts the lighter
 * ones. The moments at a \p tilt nearby tell those there, as a gamma law's would.
 */
saddlepoint estimate_rank(const received_frame& frame, float weight, float tilt)
{
    // A position that outweighs the whole pattern is in no lighter one. Ties stay in.
    const float scale = 1 / std::max(weight, FLT_MIN);
    const float ceiling = 1.0001F;
    float too_low = -1;
    float too_high = no_bound;
    for (int pass = 1;; ++pass) {
        const weight_moments found = frame.kernels().guess->moments(
            frame.weights(), frame.n(), tilt, scale, ceiling);
        const float mean = std::max(found.mean, 1e-10F);
        const float variance = std::max(found.variance, 1e-20F);
        const float root = std::sqrt(mean);
        const float step = 2 * mean / variance * (root - 1);
        const float gap = std::fabs(mean - 1);
        const bool is_near =
            error_per_skew * gap * gap * gap < tolerated_error * variance * mean;
        const float next = std::max(tilt + step, 0.0F);
        const bool is_done = next == tilt || (is_near && next > 0);
        if (!is_done && pass < most_passes) {
            // Between weak and strong values the mean is no gamma law's, and steps swing.
            (mean > 1 ? too_low : too_high) = tilt;
            const float middle = (too_low + too_high) / 2;
            const bool is_bracketed = too_low >= 0 && too_high != no_bound;
            tilt = is_bracketed && (pass % 2 == 0 || next <= too_low || next >= too_high)
                       ? middle
                       : next;
            continue;
        }
        // Coarse values put all weights on a grid of the lightest, where many tie.
        const float grid = std::min(found.lightest, 1.0F);
        float log_rank = found.log_partition;
        if (!is_done) { // Chernoff's bound holds at any tilt
            log_rank += tilt;
        } else if (next > 0) {
            const float spread = std::sqrt(variance / (mean * root));
            const float below =
                mills_ratio(next * spread) + grid / spread * share_of_ties(next * grid);
            log_rank += tilt - step * (root - 1) +
                        std::log(below * constants::one_div_root_two_pi);
        } else { // half of all patterns are lighter, or more
            const float beyond = (gap + grid / 2) / std::sqrt(variance);
            log_rank +=
                std::log(std::min(0.5F + beyond * constants::one_div_root_two_pi, 1.0F));
        }
        // The pattern and that of no errors count, each with any bits on the erasures.
        const auto least = static_cast<double>(frame.erasures() + 1);
        const auto most = static_cast<double>(frame.n());
        return { std::clamp(log_rank * (1 / nats_per_bit), least, most), next };
    }
}

//! In Gaussian noise that flips a share p of the signs, an error's true LLR is about
//! 1.6 (1 - 2p). A lone error is mostly among the lightest, where the tilt is 0.
float usual_tilt(const received_frame& frame, std::size_t errors)
{
    const float share = static_cast<float>(errors) / static_cast<float>(frame.n());
    return 1.6F * std::max(1 - 2 * share, 0.0F) * static_cast<float>(errors - 1);
}

//! The sum of C(values, i) up to \p errors, over the values that can be wrong.
double log2_rank_of_hard(const received_frame& frame, std::size_t errors)
{
    const auto values = static_cast<double>(frame.count_at_hard_level());
    return static_cast<double>(frame.erasures()) +
           log2_of_series(errors, [=](double i) { return (values + 1 - i) / i; });
}

} // namespace

double log2_rank(const received_frame& frame, float weight, std::size_t errors)
{
    if (errors == 0) {
        return static_cast<double>(frame.erasures());
    }
    if (frame.is_hard() && (weight < certainty || frame.hard_level() == certainty)) {
        return log2_rank_of_hard(frame, errors);
    }
    return estimate_rank(frame, weight, usual_tilt(frame, errors)).log2_rank;
}

float heaviest_within_rank(const received_frame& frame, double most)
{
    const double wanted = most + rank_allowance;
    const magnitude_tally& uncertain = frame.magnitudes();
    if (wanted >= static_cast<double>(frame.erasures()) + uncertain.below) {
        return no_bound;
    }
    if (frame.is_hard()) {
        std::size_t errors = 0;
        while (log2_rank_of_hard(frame, errors + 1) <= most) {
            ++errors;
        }
        return (static_cast<float>(errors) + 0.5F) * frame.hard_level();
    }
    // Newton's method on ln(weight), within what is known. Only a weight that has been
    // seen to exceed the rank is returned.
    float too_light = 0;
    float heavy_enough = no_bound;
    // Among evenly spread magnitudes, ln(rank) is about pi * sqrt(weight / spacing / 3).
    const auto count = static_cast<float>(uncertain.below);
    auto tilt = static_cast<float>((wanted - static_cast<double>(frame.erasures())) *
                                   nats_per_bit / 2);
    float weight = 2 * uncertain.sum_below / (count * count) * tilt * tilt;
    for (int step = 0; step < most_passes && heavy_enough > 1.05F * too_light; ++step) {
        const saddlepoint found = estimate_rank(frame, weight, tilt);
        const double excess = found.log2_rank - wanted;
        (excess < 0 ? too_light : heavy_enough) = weight;
        if (excess >= 0 && excess < 1) {
            break;
        }
        tilt = std::max(found.tilt, 1.0F);
        const auto log_step = static_cast<float>((0.5 - excess) * nats_per_bit) / tilt;
        weight *= std::exp(std::clamp(log_step, -3.0F, 1.0F));
        if (weight <= too_light || weight >= heavy_enough) {
            weight = std::sqrt(too_light) * std::sqrt(heavy_enough);
        }
    }
    return heavy_enough;
}

double deviations_from_gaussian(const received_frame& frame)
{
    double sum = 0;
    double squares = 0;
    std::for_each(frame.weights(), frame.weights() + frame.n(), [&](double weight) {
        sum += weight;
        squares += weight * weight;
    });
    // Geary's ratio of the mean magnitude to the RMS, and its law under normality.
    const auto n = static_cast<double>(frame.n());
    const double ratio = sum / std::sqrt(n * squares);
    return std::fabs(ratio - std::sqrt(2 / constants::pi)) /
           std::sqrt((1 - 3 / constants::pi) / n);
}

double joint_evidence(double sum, std::size_t frames)
{
    // Fisher's method. In nats, the evidence of noise is at most exponentially
    // distributed, and so its sum is at most a gamma variable.
    const double nats = std::max(sum, 0.0) * nats_per_bit;
    return sum - log2_of_series(frames - 1, [=](double i) { return nats / i; });
}

} // namespace gr::gcd
