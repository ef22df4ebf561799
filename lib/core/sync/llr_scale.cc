// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/sync/llr_scale.h"

#include "core/support/numbers.h"
#include "core/support/soft_values.h"

#include <algorithm>
#include <cfloat>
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
//! The noise's power is trusted as if it came from at most this many values, since real
//! noise is not quite Gaussian or steady.
constexpr double values_trusted = 200;
//! In bits: the log odds against a frame whose level or SNR is not its neighbour's, in a
//! steady signal and in one that fades, and against random bits beside a signal. All were
//! tuned by trial.
constexpr double cost_of_first_fade = 12;
constexpr double cost_of_fade = 4;
constexpr double cost_of_foreign_bits = 2;
//! In bits. Noise reaches it in less than one frame in a million.
constexpr float most_log_ratio_of_noise = 20;
//! A gap has the power of the noise to within this factor, and less than this support.
constexpr double power_ratio_of_gap = 2;
constexpr float most_support_of_gap = 8;
//! It is told only in a signal with this many times that power, or more in a short frame,
//! so that under one frame in a million is as weak by chance.
constexpr double least_power_beside_gap = 5;
constexpr double short_frame = 12;
//! Half the pulses of interference have the wrong sign, and all but none of the peaks of
//! a fading signal. This share tells them apart.
constexpr float least_share_of_wrong_pulses = 0.15F;
//! The counts of pulses shrink by this factor with each frame.
constexpr float pulse_memory = 0.995F;
//! In standard deviations of the noise. Amid pulses, a value so far above the signal's
//! amplitude is taken for a weak one.
constexpr double weakest_pulse = 2.5;

} // namespace

void llr_scale::learn(const decoded_frame& found)
{
    const stream_layout& layout = d_reader->layout();
    // Counts near 0 are cleared, or one old pulse would decide for ever.
    const float kept = d_right_pulses + d_wrong_pulses > 0.1F ? pulse_memory : 0;
    d_right_pulses = kept * d_right_pulses + static_cast<float>(found.right_pulses);
    d_wrong_pulses = kept * d_wrong_pulses + static_cast<float>(found.wrong_pulses);
    if (found.word.log_ratio > 0) {
        learn(found.word, static_cast<double>(layout.word().size()));
    }
    if (found.ok && found.frame.mean_square > 0 &&
        found.frame.log_ratio > least_log_ratio) {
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
        d_has_changed_level = true;
        d_count = 0;
    }
    d_count = std::min(d_count + count, std::max(values_remembered, count));
    const auto follow = [share = count / d_count](double& mean, double latest) {
        mean = mean * (1 - share) + latest * share; // exact after a step of any size
    };
    follow(d_magnitude, magnitude);
    follow(d_power, magnitude * magnitude * found.mean_square);
    follow(d_amplitude, amplitude_of(found, count));
    follow(d_error_rate, found.errors / count);
}

double llr_scale::amplitude_of(const fit& found, double count) const
{
    // The metric sums the magnitudes of the wrong signs, which count negatively here.
    return found.mean * (1 - 2 * found.metric / (d_reader->working_llr() * count));
}

double llr_scale::log_ratio_to_noise(const fit& found) const
{
    const auto n = static_cast<double>(d_reader->code().n());
    const double power = double{ found.mean } * found.mean * found.mean_square;
    const double amplitude = amplitude_of(found, n);
    // Student's t: the noise's power is known only as well as the values so far show it.
    const double known = std::min(d_count, values_trusted);
    const double usual = noise_power();
    const double residue = power - (2 * amplitude - d_amplitude) * d_amplitude;
    const double pooled = (known * usual + n * residue) / (known + n);
    const double steady =
        n * std::log2(power / usual) - (known + n) * std::log2(pooled / usual);
    const double unexplained =
        std::max(1 - amplitude * amplitude / power, least_soft_variance);
    return std::max(steady,
                    -n * std::log2(unexplained) -
                        2 * (is_steady() ? cost_of_first_fade : cost_of_fade)) /
               2 -
           static_cast<double>(d_reader->code().k());
}

float llr_scale::margin_of(const decoded_frame& found) const
{
    const fit& frame = found.frame;
    if (d_reader->code().k() == d_reader->code().n()) {
        return 0;
    }
    if (!found.ok || frame.mean <= 0 || d_magnitude <= 0) {
        return -INFINITY;
    }
    // The reader's scale is for the weakest signal. In a stronger one an error weighs
    // more.
    const double strength =
        factor() * std::min<double>(frame.mean, d_magnitude) / d_reader->working_llr();
    const double to_bits = frame.log_ratio + cost_of_foreign_bits -
                           frame.metric * std::max(strength - 1, 0.) / nats_per_bit;
    const bool are_signs = is_hard() && frame.mean_square < 1 + least_soft_variance;
    const bool may_be_noise = !are_signs && frame.log_ratio < most_log_ratio_of_noise;
    return static_cast<float>(may_be_noise ? std::min(to_bits, log_ratio_to_noise(frame))
                                           : to_bits);
}

bool llr_scale::is_gap(const decoded_frame& found) const
{
    const fit& frame = found.frame;
    const double power = double{ frame.mean } * frame.mean * frame.mean_square;
    const double noise = noise_power();
    const double least_ratio =
        least_power_beside_gap *
        (1 + short_frame / static_cast<double>(d_reader->code().n()));
    return is_steady() && found.support < most_support_of_gap &&
           d_power > least_ratio * noise && power < power_ratio_of_gap * noise &&
           (power == 0 || power * power_ratio_of_gap > noise);
}

void llr_scale::apply(float* values) const
{
    float* const end = values + d_reader->code().n();
    if (d_wrong_pulses >
        least_share_of_wrong_pulses * (d_right_pulses + d_wrong_pulses)) {
        const auto limit =
            static_cast<float>(d_amplitude + weakest_pulse * std::sqrt(noise_power()));
        std::replace_if(
            values, end, [=](float value) { return std::abs(value) > limit; }, 0.F);
    }
    // The stream's values are sanitised, so only a gain above 1 can take them too far.
    const float gain = factor();
    const float largest = sanitised(INFINITY) / std::max(gain, 1.F);
    std::transform(values, end, values, [=](float value) {
        return gain * std::copysign(std::min(std::abs(value), largest), value);
    });
}

bool llr_scale::has_learnt_enough() const { return d_count >= values_remembered; }

bool llr_scale::is_steady() const { return !d_has_changed_level || has_learnt_enough(); }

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
    const double gain =
        std::clamp(mean_llr, smallest_mean_llr, largest_mean_llr) / d_magnitude;
    return static_cast<float>(std::min<double>(gain, FLT_MAX));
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
