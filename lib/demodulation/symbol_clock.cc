// SPDX-License-Identifier: GPL-3.0-or-later
#include "demodulation/symbol_clock.h"

#include "dsp/samples.h"

#include <array>
#include <cmath>

namespace gr::gcd::radio {
namespace {

// In symbols.
constexpr std::size_t loudness_reach = 16;
constexpr std::size_t clock_reach = 160;

} // namespace

series symbol_times(const series& wave)
{
    // The squared slope peaks between symbols, whatever the offset. Its tone at the
    // symbol rate is the difference of opposite quarters of a symbol.
    const std::size_t symbols = wave.size() / samples_per_symbol - 1;
    const auto steepness = [&](std::size_t symbol, std::size_t quarter) {
        const std::size_t at = samples_per_symbol * symbol + quarter;
        return std::pow(wave[at + 2] - wave[at], 2);
    };
    const series loudness = local_mean(symbols, loudness_reach, [&](std::size_t at) {
        return steepness(at, 0) + steepness(at, 1) + steepness(at, 2) + steepness(at, 3);
    });
    std::array<series, 2> tone;
    for (std::size_t part = 0; part < 2; ++part) {
        tone[part] = local_mean(symbols, clock_reach, [&](std::size_t at) {
            return share(steepness(at, part) - steepness(at, part + 2), loudness[at]);
        });
    }
    series times;
    for (double time = 0;;) {
        const auto symbol = static_cast<std::size_t>(time / samples_per_symbol);
        if (symbol >= symbols) {
            return times;
        }
        // The slope is that at the next sample, and the middle is half a symbol later.
        const double phase = std::atan2(tone[1][symbol], tone[0][symbol]) / two_pi + 0.75;
        time += samples_per_symbol * std::remainder(phase - time / samples_per_symbol, 1);
        times.push_back(time);
        time += samples_per_symbol;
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
