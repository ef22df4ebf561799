// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/demodulation/burst_canceller.h"

#include "radio/demodulation/fsk_signal.h"

#include <algorithm>
#include <cmath>

namespace gr::gcd::radio {
namespace {

//! To each side: the symbols whose mean gives the burst's amplitude and phase. With
//! fewer, the signal beneath would be cancelled in part.
constexpr double symbols_averaged = 16;
//! In symbols. The power ramps within this length at each end of a burst, so the
//! amplitude is estimated symbol by symbol there.
constexpr double ramp_symbols = 8;
//! The resolution of the phase table, which is interpolated linearly.
constexpr std::size_t steps_per_symbol = 32;

//! The phase of every context at each step of a symbol.
std::vector<by_context<float>> phase_table(const fsk_symbol& like)
{
    fsk_signal signal;
    signal.index = like.index;
    signal.smoothing = like.smoothing;
    std::vector<by_context<float>> table;
    for (std::size_t step = 0; step <= steps_per_symbol; ++step) {
        table.push_back(
            signal.phases(1, static_cast<double>(step) / steps_per_symbol - 0.5));
    }
    return table;
}

//! The burst at an amplitude of 1, from sample \p first on.
samples remodulated(const fsk_symbols& burst,
                    double sample_rate,
                    std::size_t first,
                    std::size_t end)
{
    const std::vector<by_context<float>> table = phase_table(burst[burst.size() / 2]);
    const auto bit = [&](std::size_t at) {
        return at < burst.size() && burst[at].soft > 0 ? 1U : 0U;
    };
    samples made;
    std::size_t symbol = 0;
    double cycles = 0;
    for (std::size_t at = first; at < end; ++at) {
        const auto symbol_fraction = [&] {
            return (static_cast<double>(at) - burst[symbol].time) * burst[symbol].baud /
                       sample_rate +
                   0.5;
        };
        while (symbol_fraction() >= 1 && symbol + 1 < burst.size()) {
            cycles += burst[symbol].index * (bit(symbol) - 0.5);
            ++symbol;
        }
        const std::size_t context =
            4 * bit(symbol - 1) + 2 * bit(symbol) + bit(symbol + 1);
        const double place =
            std::clamp(symbol_fraction(), 0.0, 0.9999) * steps_per_symbol;
        const auto step = static_cast<std::size_t>(place);
        const double before = table[step][context][0];
        const double phase =
            before + (table[step + 1][context][0] - before) * (place - std::floor(place));
        cycles += burst[symbol].frequency / sample_rate;
        made.push_back(phasor(cycles + phase / two_pi));
    }
    return made;
}

} // namespace

void cancel_burst(samples& values, double sample_rate, const fsk_symbols& burst)
{
    const double symbol = sample_rate / burst.front().baud;
    const auto sample_at = [&](double time) {
        return static_cast<std::size_t>(
            std::clamp(std::ceil(time), 0.0, static_cast<double>(values.size())));
    };
    const std::size_t first = sample_at(burst.front().time - symbol / 2);
    const samples wave =
        remodulated(burst, sample_rate, first, sample_at(burst.back().time + symbol / 2));

    std::vector<std::complex<double>> sums{ 0 };
    for (std::size_t at = 0; at < wave.size(); ++at) {
        sums.push_back(sums.back() + std::complex<double>(
                                         times(values[first + at], std::conj(wave[at]))));
    }
    const auto length = static_cast<double>(wave.size());
    const double ramp = std::min(ramp_symbols * symbol, length / 4);
    const auto mean_between = [&](double from, double to) {
        const auto a = static_cast<std::size_t>(std::max(from, 0.0));
        const auto b = static_cast<std::size_t>(std::min(to + 1, length));
        return (sums[b] - sums[a]) / static_cast<double>(b - a);
    };
    for (std::size_t at = 0; at < wave.size(); ++at) {
        const auto time = static_cast<double>(at);
        const double middle = std::clamp(time, ramp, length - ramp - 1);
        std::complex<double> gain =
            mean_between(std::max(middle - symbols_averaged * symbol, ramp),
                         std::min(middle + symbols_averaged * symbol, length - ramp - 1));
        if (middle != time) {
            const std::complex<double> local = mean_between(time - symbol, time + symbol);
            gain *= std::clamp(
                (local * std::conj(gain)).real() / (std::norm(gain) + 1e-200), 0.0, 1.0);
        }
        values[first + at] -= times(sample(gain), wave[at]);
    }
}

} // namespace gr::gcd::radio
