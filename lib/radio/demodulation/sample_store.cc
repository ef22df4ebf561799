// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/demodulation/sample_store.h"

#include "core/support/numbers.h"

#include <cmath>

namespace gr::gcd::radio {
namespace {

//! The interpolator's branches per input sample. More cost memory for taps.
constexpr std::size_t fractions = 32;
//! In samples of the lower rate. A short filter will do, since the signal lies well
//! within the band.
constexpr double filter_half_length = 3;
//! A drifting frequency is taken out in steps of so many samples.
constexpr std::size_t samples_per_step = 64;

} // namespace

sample_store::interpolator::interpolator(double input_rate, std::size_t output_rate)
{
    const double spacing = std::max(input_rate / static_cast<double>(output_rate), 1.0);
    length = round_up(
        static_cast<std::size_t>(std::ceil(2 * filter_half_length * spacing)), 4);
    const auto half = static_cast<double>(length) / 2;
    for (std::size_t fraction = 0; fraction < fractions; ++fraction) {
        for (std::size_t tap = 0; tap < length; ++tap) {
            const double distance = static_cast<double>(tap) + 1 - half -
                                    (static_cast<double>(fraction) + 0.5) / fractions;
            const double angle = two_pi / 2 * distance / spacing;
            const double hann = std::pow(std::cos(two_pi / 4 * distance / half), 2);
            taps.insert(taps.end(), 2, static_cast<float>(hann * sinc(angle) / spacing));
        }
    }
}

double sample_store::end() const
{
    return static_cast<double>(d_samples.end()) / d_rate - read_ahead;
}

void sample_store::append(const sample* in, std::size_t count)
{
    d_samples.append(in, count, sanitised_sample);
}

void sample_store::forget_before(double time)
{
    d_samples.forget_before(static_cast<stream_position>(time * d_rate));
}

samples sample_store::raw(double time, std::size_t count) const
{
    samples result(count);
    const auto first = static_cast<stream_position>(std::floor(time * d_rate));
    const stream_position from = d_samples.clamp(first);
    const stream_position to =
        d_samples.clamp(first + static_cast<stream_position>(count));
    if (from < to) {
        std::copy(d_samples.data(from), d_samples.data(to), &result[from - first]);
    }
    return result;
}

samples sample_store::read(const fsk_signal& signal,
                           std::size_t symbols,
                           std::size_t per_symbol) const
{
    std::optional<interpolator>& made = d_interpolators.at(per_symbol == 4 ? 0 : 1);
    const interpolator& filter = made ? *made : made.emplace(d_rate, per_symbol);
    const double step = signal.period * d_rate / static_cast<double>(per_symbol);
    samples result(symbols * per_symbol);
    // In input samples: where the first output lies, less half of the filter.
    const double from =
        signal.start * d_rate + step / 2 + 1 - static_cast<double>(filter.length) / 2;
    samples input =
        raw((std::floor(from) + 0.5) / d_rate,
            static_cast<std::size_t>(step * static_cast<double>(result.size())) +
                filter.length + 2);
    double cycles = 0;
    const std::size_t piece = signal.drift == 0 ? input.size() : samples_per_step;
    for (std::size_t at = 0; at < input.size(); at += piece) {
        const double frequency =
            -(signal.frequency + signal.drift * static_cast<double>(at) / d_rate) /
            d_rate;
        mix(&input[at],
            &input[at],
            std::min(piece, input.size() - at),
            frequency,
            cycles);
        cycles += frequency * static_cast<double>(piece);
    }

    const auto gain = static_cast<float>(1 / signal.amplitude);
    double position = (from - std::floor(from)) * fractions;
    for (sample& out : result) {
        const auto place =
            static_cast<std::size_t>(static_cast<std::ptrdiff_t>(position));
        const auto* const values =
            reinterpret_cast<const float*>(&input[place / fractions]);
        const float* const taps = &filter.taps[place % fractions * 2 * filter.length];
        std::array<float, 8> sums{};
        for (std::size_t at = 0; at < 2 * filter.length; at += sums.size()) {
            for (std::size_t lane = 0; lane < sums.size(); ++lane) {
                sums[lane] += values[at + lane] * taps[at + lane];
            }
        }
        out = gain * sample((sums[0] + sums[4]) + (sums[2] + sums[6]),
                            (sums[1] + sums[5]) + (sums[3] + sums[7]));
        position += step * fractions;
    }
    if (signal.tilt != 0) {
        const samples plain = result;
        const std::size_t quarter = per_symbol / 4;
        const sample factor(0, static_cast<float>(signal.tilt / 2));
        for (std::size_t at = quarter; at + quarter < plain.size(); ++at) {
            result[at] += times(factor, plain[at - quarter] - plain[at + quarter]);
        }
    }
    return result;
}

} // namespace gr::gcd::radio
