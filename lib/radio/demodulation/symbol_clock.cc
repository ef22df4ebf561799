// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/demodulation/symbol_clock.h"

#include "radio/dsp/samples.h"

#include <array>
#include <cmath>

namespace gr::gcd::radio {
namespace {

// Half-widths of the local means, in symbols. Longer ones average more noise away, and
// shorter ones follow a burst's edges better. Tuned by trial.
constexpr std::size_t eye_offset_half_width = 48;
constexpr std::size_t loudness_half_width = 16;
//! In symbols: where the wave's middle lies after the slope tone's phase. A slope is
//! centered a quarter of a symbol after its index, and the middle is half a symbol on.
constexpr double slope_to_middle = 0.75;
//! In symbols: the mean time of the four slopes that make up one value of the tone, which
//! lie at 1/4, 2/4, 3/4 and 1.
constexpr double slope_tone_delay = 0.625;

/*!
 * Returns the timing tone of the squared slope, which peaks between symbols whatever the
 * offset. Its component at the symbol rate is the difference of opposite quarters of a
 * symbol. Symbols that come later give a larger angle.
 */
samples slope_tone_of(const series& wave)
{
    const std::size_t symbols = wave.size() / samples_per_symbol - 1;
    const auto steepness = [&](std::size_t symbol, std::size_t quarter) {
        const std::size_t at = samples_per_symbol * symbol + quarter;
        return std::pow(wave[at + 2] - wave[at], 2);
    };
    const series loudness = local_mean(symbols, loudness_half_width, [&](std::size_t at) {
        return steepness(at, 0) + steepness(at, 1) + steepness(at, 2) + steepness(at, 3);
    });
    samples tone(symbols);
    for (std::size_t at = 0; at < symbols; ++at) {
        const auto part = [&](std::size_t quarter) {
            const double difference = steepness(at, quarter) - steepness(at, quarter + 2);
            // Beside a far louder stretch the mean is mostly rounding.
            return static_cast<float>(
                std::clamp(ratio_or_zero(difference, loudness[at]), -1e3, 1e3));
        };
        tone[at] = { part(0), part(1) };
    }
    return tone;
}

/*!
 * Returns the same tone from the wave's distance to its middle level. It stands 4 dB
 * further above the noise, which is needed to find a short burst's rate. The slope's tone
 * has the more exact phase, and so gives the timing.
 */
samples eye_tone_of(const series& wave)
{
    const series offset = local_mean(wave, eye_offset_half_width * samples_per_symbol);
    const auto distance = [&](std::size_t at) { return std::abs(wave[at] - offset[at]); };
    const series level =
        local_mean(wave.size(), loudness_half_width * samples_per_symbol, distance);
    samples tone(wave.size() / samples_per_symbol - 1);
    for (std::size_t symbol = 0; symbol < tone.size(); ++symbol) {
        const auto opening = [&](std::size_t quarter) {
            const std::size_t at = samples_per_symbol * symbol + quarter;
            return static_cast<float>(
                std::min(ratio_or_zero(distance(at), level[at]), 1.));
        };
        tone[symbol] = { opening(0) - opening(2), opening(1) - opening(3) };
    }
    return tone;
}

//! The local means of a tone's two parts, once a clock's \p error is taken out of it.
std::array<series, 2> derotated_means(samples tone, double error)
{
    mix(tone.data(), tone.data(), tone.size(), error);
    return { local_mean(tone.size(),
                        clock_rates::half_width,
                        [&](std::size_t at) { return tone[at].real(); }),
             local_mean(tone.size(), clock_rates::half_width, [&](std::size_t at) {
                 return tone[at].imag();
             }) };
}

} // namespace

symbol_timing time_symbols(const series& wave, clock_rates& rates, std::size_t stride)
{
    const samples tone = slope_tone_of(wave);
    const std::vector<clock_rates::estimate> clocks =
        rates.run(eye_tone_of(wave), stride / samples_per_symbol);
    symbol_timing found;
    std::array<series, 2> means;
    for (double time = 0;;) { // in nominal symbols
        const auto symbol = static_cast<std::size_t>(std::max(time, 0.));
        if (symbol >= tone.size()) {
            return found;
        }
        const clock_rates::estimate clock =
            clocks[symbol / clock_rates::symbols_per_estimate];
        if (found.clocks.empty() || clock.error != found.clocks.back().error) {
            means = derotated_means(tone, clock.error);
        }
        const double phase =
            std::atan2(means[1][symbol], means[0][symbol]) / two_pi + slope_to_middle;
        const double cycles = time + clock.error * (time - slope_tone_delay);
        time += std::remainder(phase - cycles, 1);
        found.times.push_back(samples_per_symbol * time);
        found.clocks.push_back(clock);
        time += 1 - clock.error;
    }
}

double value_at(const series& wave, double time)
{
    const double inside = std::clamp(time, 1., static_cast<double>(wave.size()) - 3);
    const auto at = static_cast<std::size_t>(inside);
    const double t = inside - static_cast<double>(at);
    // Lagrange's cubic through four samples.
    return t * (t - 1) * (wave[at + 2] * (t + 1) - wave[at - 1] * (t - 2)) / 6 +
           (t + 1) * (t - 2) * (wave[at] * (t - 1) - wave[at + 1] * t) / 2;
}

} // namespace gr::gcd::radio
