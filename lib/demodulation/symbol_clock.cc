// SPDX-License-Identifier: GPL-3.0-or-later
#include "demodulation/symbol_clock.h"

#include "dsp/samples.h"

#include <array>
#include <cmath>

namespace gr::gcd::radio {
namespace {

// In symbols.
constexpr std::size_t offset_reach = 48;
constexpr std::size_t loudness_reach = 16;

/*!
 * The squared slope peaks between symbols, whatever the offset. Its tone at the symbol
 * rate is the difference of opposite quarters of a symbol. Later symbols give a larger
 * angle.
 */
samples slope_tone_of(const series& wave)
{
    const std::size_t symbols = wave.size() / samples_per_symbol - 1;
    const auto steepness = [&](std::size_t symbol, std::size_t quarter) {
        const std::size_t at = samples_per_symbol * symbol + quarter;
        return std::pow(wave[at + 2] - wave[at], 2);
    };
    const series loudness = local_mean(symbols, loudness_reach, [&](std::size_t at) {
        return steepness(at, 0) + steepness(at, 1) + steepness(at, 2) + steepness(at, 3);
    });
    samples tone(symbols);
    for (std::size_t at = 0; at < symbols; ++at) {
        const auto part = [&](std::size_t quarter) {
            const double difference = steepness(at, quarter) - steepness(at, quarter + 2);
            // Beside a far louder stretch the mean is mostly rounding.
            return static_cast<float>(
                std::clamp(share(difference, loudness[at]), -1e3, 1e3));
        };
        tone[at] = { part(0), part(1) };
    }
    return tone;
}

/*!
 * The same tone, from how far the wave is from its middle level. It stands 4 dB further
 * above the noise, which finding a short burst's rate needs. The slope's phase is better.
 */
samples eye_tone_of(const series& wave)
{
    const series offset = local_mean(wave, offset_reach * samples_per_symbol);
    const auto distance = [&](std::size_t at) { return std::abs(wave[at] - offset[at]); };
    const series level =
        local_mean(wave.size(), loudness_reach * samples_per_symbol, distance);
    samples tone(wave.size() / samples_per_symbol - 1);
    for (std::size_t symbol = 0; symbol < tone.size(); ++symbol) {
        const auto opening = [&](std::size_t quarter) {
            const std::size_t at = samples_per_symbol * symbol + quarter;
            return static_cast<float>(std::min(share(distance(at), level[at]), 1.));
        };
        tone[symbol] = { opening(0) - opening(2), opening(1) - opening(3) };
    }
    return tone;
}

//! The local means of a tone's two parts, once a clock's \p error is taken out of it.
std::array<series, 2> steadied(samples tone, double error)
{
    mix(tone.data(), tone.data(), tone.size(), error);
    return { local_mean(tone.size(),
                        clock_rates::reach,
                        [&](std::size_t at) { return tone[at].real(); }),
             local_mean(tone.size(), clock_rates::reach, [&](std::size_t at) {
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
    std::array<series, 2> steady;
    for (double time = 0;;) { // in nominal symbols
        const auto symbol = static_cast<std::size_t>(std::max(time, 0.));
        if (symbol >= tone.size()) {
            return found;
        }
        const clock_rates::estimate clock =
            clocks[symbol / clock_rates::symbols_per_estimate];
        if (found.clocks.empty() || clock.error != found.clocks.back().error) {
            steady = steadied(tone, clock.error);
        }
        // The slope is that at the next sample, and the middle is half a symbol later.
        const double phase =
            std::atan2(steady[1][symbol], steady[0][symbol]) / two_pi + 0.75;
        // The tone of a symbol was taken about its middle.
        const double cycles = time + clock.error * (time - 0.625);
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
