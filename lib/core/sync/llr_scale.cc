// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/sync/llr_scale.h"

#include <algorithm>
#include <cmath>

namespace gr::gcd::sync {
namespace {

//! So many values give the noise's power to about 3%, which is sqrt(2 / 2000).
constexpr double values_remembered = 2000;
//! In bits: frames with a lower log ratio are not learnt from. It is negative because
//! short codes have right frames below 0, and leaving those out would understate the
//! noise.
constexpr float least_log_ratio = -6;
//! In standard errors of a frame's mean magnitude. A larger step is a change of level,
//! since chance all but never gives one.
constexpr double step_in_level = 5;
//! As a share of the squared mean. Magnitudes that vary less are hard decisions.
constexpr double least_soft_variance = 1e-4;
//! The limits of the mean LLR. The lower keeps the scale positive. The upper is far past
//! any error rate that could be measured, and well within a decoder's 16 bits.
constexpr double smallest_mean_llr = 0.01;
constexpr double largest_mean_llr = 100;

} // namespace

void llr_scale::learn(const decoded_frame& found)
{
    const stream_layout& layout = d_reader->layout();
    if (found.word.log_ratio > 0) {
        learn(found.word, static_cast<double>(layout.word().size()));
    }
    if (found.ok && found.frame.log_ratio > least_log_ratio) {
        learn(found.frame, static_cast<double>(layout.codeword_length()));
    }
}

void llr_scale::learn(const fit& found, double count)
{
    const double magnitude = found.mean;
    const double variance = std::max(d_power - d_magnitude * d_magnitude, 0.);
    const double step = magnitude - d_magnitude;
    // What was learnt before a fade or a change of gain would mislead.
    if (step * step * std::min(count, d_count) >
        step_in_level * step_in_level * variance + least_soft_variance * d_power) {
        d_count = 0;
    }
    d_count = std::min(d_count + count, std::max(values_remembered, count));
    const auto follow = [&](double& mean, double latest) {
        mean += (latest - mean) * count / d_count;
    };
    follow(d_magnitude, magnitude);
    follow(d_power, magnitude * magnitude * found.mean_square);
    // The metric sums the magnitudes of the wrong signs, which count negatively here.
    follow(d_amplitude,
           magnitude * (1 - 2 * found.metric / (d_reader->working_llr() * count)));
    follow(d_error_rate, found.errors / count);
}

bool llr_scale::has_learnt_enough() const { return d_count >= values_remembered; }

bool llr_scale::is_hard() const
{
    return d_power < (1 + least_soft_variance) * d_magnitude * d_magnitude;
}

double llr_scale::error_rate() const
{
    // Half an error stands in for those that are too rare to have been seen.
    return d_error_rate + 0.5 / d_count;
}

double llr_scale::noise_power() const
{
    return std::max(d_power - d_amplitude * d_amplitude, least_soft_variance * d_power);
}

float llr_scale::factor() const
{
    if (d_magnitude <= 0) {
        return 1;
    }
    const double mean_llr = is_hard() ? std::log((1 - error_rate()) / error_rate())
                                      : 2 * d_amplitude * d_magnitude / noise_power();
    return static_cast<float>(std::clamp(mean_llr, smallest_mean_llr, largest_mean_llr) /
                              d_magnitude);
}

double llr_scale::es_n0() const
{
    if (!is_hard()) {
        return d_amplitude * d_amplitude / (2 * noise_power());
    }
    // Solves erfc(sqrt(Es/N0)) / 2 = error rate, one binary digit at a time.
    double root = 0;
    for (int digit = 1; digit > -10; --digit) {
        const double more = root + std::ldexp(1, digit);
        root = std::erfc(more) / 2 > error_rate() ? more : root;
    }
    return root * root;
}

} // namespace gr::gcd::sync
