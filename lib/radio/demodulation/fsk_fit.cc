// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/demodulation/fsk_fit.h"

#include "radio/demodulation/fsk_acquisition.h"
#include "radio/dsp/least_squares.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>

namespace gr::gcd::radio {
namespace {

//! Es/N0 as a ratio, 4.8 dB: about that of the weakest burst that can be decoded.
constexpr float assumed_snr = 3;
//! A correlation of 2.2 times the amplitude, in the trellis's scale. Noise seldom adds so
//! much, so a larger one is taken to be another signal.
constexpr float loudest = 2.2F * 2 * assumed_snr;
//! To each side: the symbols whose mean gives the carrier's phase at one.
constexpr std::size_t phase_neighbours = 5;

//! In multiples of the amplitude: the limit on one sample's error, so that a spike
//! cannot steer a step.
constexpr float largest_phase_error = 4.0F;
//! One step lowers the amplitude by at most this factor, which keeps it above 0.
constexpr double least_amplitude_change = 0.1;
//! A stretch with fewer bit changes than one in so many symbols is a steady tone. HDLC's
//! flags have the fewest changes of any data: one in four.
constexpr std::size_t most_symbols_per_change = 10;

// Standard deviations of the priors of a Gauss-Newton step, in the units of fsk_signal.
// They were tuned by trial, and results change little with any of them.
constexpr double frequency_prior = 0.05;
constexpr double drift_prior = 1e-5; //!< about 900 Hz a second at 9600 baud
constexpr double index_prior = 0.1;
constexpr double timing_prior = 0.2;
constexpr double period_prior = 0.002;
constexpr double smoothing_prior = 0.05;

//! Scales one symbol's correlations so that the largest equals \c loudest. If any is not
//! finite, all become 0.
void limit_correlations(sample* correlations)
{
    double highest = 0;
    for (std::size_t context = 0; context < fsk_contexts; ++context) {
        const double power = std::norm(std::complex<double>(correlations[context]));
        highest = std::isfinite(power) ? std::max(highest, power) : HUGE_VAL;
    }
    const auto scale = static_cast<float>(loudest / std::sqrt(highest));
    for (std::size_t context = 0; context < fsk_contexts; ++context) {
        correlations[context] = scale > 0 ? scale * correlations[context] : 0;
    }
}

//! The carrier's phase at each symbol, as its neighbours show it.
samples carrier_of(const samples& correlations)
{
    samples carrier(correlations.size());
    for (std::size_t at = 0; at < carrier.size(); ++at) {
        const std::size_t end = std::min(at + phase_neighbours + 1, carrier.size());
        const sample sum =
            std::accumulate(correlations.data() + at - std::min(at, phase_neighbours),
                            correlations.data() + end,
                            sample());
        carrier[at] = sum / (std::sqrt(power_of(sum)) + 1e-20F);
    }
    return carrier;
}

} // namespace

void fsk_fit::load(const sample_store& store,
                   const fsk_signal& signal,
                   std::size_t symbols)
{
    d_signal = signal;
    d_per_symbol = signal.samples_per_symbol();
    d_samples = store.read(signal, symbols, d_per_symbol);
    const by_context<float> phases = signal.phases(d_per_symbol);
    for (std::size_t context = 0; context < fsk_contexts; ++context) {
        for (std::size_t at = 0; at < d_per_symbol; ++at) {
            d_waveforms[context][at] = std::polar(1.0F, phases[context][at]);
        }
    }
    correlate();
}

void fsk_fit::correlate()
{
    const std::size_t symbols = d_samples.size() / d_per_symbol;
    const float gain = 2 * assumed_snr / static_cast<float>(d_per_symbol);
    std::array<std::array<float, fsk_contexts>, most_fsk_samples> cosines{};
    auto sines = cosines;
    for (std::size_t context = 0; context < fsk_contexts; ++context) {
        float energy = 0;
        for (std::size_t at = 0; at < d_per_symbol; ++at) {
            cosines[at][context] = gain * d_waveforms[context][at].real();
            sines[at][context] = gain * d_waveforms[context][at].imag();
            energy += gain / 2 * power_of(d_waveforms[context][at]);
        }
        d_energies[context] = std::fmin(energy, phase_trellis::largest_term);
    }
    d_correlations.resize(symbols * fsk_contexts);
    d_loud_symbols.clear();
    for (std::size_t symbol = 0; symbol < symbols; ++symbol) {
        sample* const own = &d_correlations[symbol * fsk_contexts];
        four_floats too_loud{};
        for (std::size_t first = 0; first < fsk_contexts; first += 4) {
            four_floats real{};
            four_floats imaginary{};
            for (std::size_t at = 0; at < d_per_symbol; ++at) {
                const sample value = d_samples[symbol * d_per_symbol + at];
                const four_floats cosine = four_at(&cosines[at][first]);
                const four_floats sine = four_at(&sines[at][first]);
                real += value.real() * cosine + value.imag() * sine;
                imaginary += value.imag() * cosine - value.real() * sine;
            }
            for (std::size_t lane = 0; lane < 4; ++lane) {
                own[first + lane] = { real[lane], imaginary[lane] };
            }
            const four_floats power = real * real + imaginary * imaginary;
            too_loud += power < loudest * loudest ? four_floats{} : four_floats{} + 1;
        }
        if (sum_of(too_loud) > 0) {
            d_loud_symbols.push_back(symbol);
            limit_correlations(own);
        }
    }
}

void fsk_fit::detect(double walk, phase_paths::wanted parts)
{
    d_paths.sum(d_correlations,
                d_energies.data(),
                { { -d_signal.index / 2, d_signal.index / 2 }, walk },
                parts);
    for (const std::size_t symbol : d_loud_symbols) {
        d_paths.log_likelihoods[symbol] = -assumed_snr;
    }
}

std::size_t fsk_fit::context_of(std::size_t symbol) const
{
    const auto bit = [&](std::size_t at) {
        return at < llrs().size() && llrs()[at] > 0 ? 1U : 0U;
    };
    return 4 * bit(symbol - 1) + 2 * bit(symbol) + bit(symbol + 1);
}

std::pair<samples, samples> fsk_fit::remodulated(symbol_span span) const
{
    const sample turn = phasor(d_signal.index / 2);
    samples correlations;
    samples phases{ 1 };
    for (std::size_t symbol = span.first; symbol < span.end; ++symbol) {
        correlations.push_back(
            times(d_correlations[symbol * fsk_contexts + context_of(symbol)],
                  std::conj(phases.back())) /
            (2 * assumed_snr));
        phases.push_back(
            times(phases.back(), llrs()[symbol] > 0 ? turn : std::conj(turn)));
    }
    return { correlations, phases };
}

fsk_signal fsk_fit::improved(symbol_span span, std::size_t coherent) const
{
    enum unknown { frequency, drift, index, timing, period, smoothing, unknowns };
    using fit = least_squares<unknowns>;
    // Finite differences give the phase's derivatives by timing and by smoothing.
    constexpr float delta = 0.01F;
    fsk_signal smoother = d_signal;
    smoother.smoothing += delta;
    const by_context<float> model = d_signal.phases(d_per_symbol);
    const by_context<float> later = d_signal.phases(d_per_symbol, -delta);
    const by_context<float> smoothed = smoother.phases(d_per_symbol);

    const auto [correlations, phases] = remodulated(span);
    const auto middle = static_cast<float>(span.size()) / 2;
    const auto per_symbol = static_cast<float>(d_per_symbol);
    fit equations;
    double amplitudes = 0;
    std::vector<fit::values> slopes;
    for (std::size_t first = 0; first < span.size(); first += coherent) {
        const std::size_t end = std::min(first + coherent, span.size());
        const sample sum =
            std::accumulate(&correlations[first], correlations.data() + end, sample());
        const float size = std::sqrt(power_of(sum)) + 1e-20F;
        const float amplitude = size / static_cast<float>(end - first);
        amplitudes += size;

        slopes.clear();
        fit::values means{};
        float turned = 0;
        for (std::size_t symbol = first; symbol < end; ++symbol) {
            const std::size_t context = context_of(span.first + symbol);
            for (std::size_t at = 0; at < d_per_symbol; ++at) {
                const float time = static_cast<float>(symbol) +
                                   (static_cast<float>(at) + 0.5F) / per_symbol - middle;
                const float delay = (later[context][at] - model[context][at]) / delta;
                const auto radians = static_cast<float>(two_pi) * time;
                slopes.push_back(
                    { radians,
                      radians * time / middle / 2,
                      turned + model[context][at] / static_cast<float>(d_signal.index),
                      delay,
                      delay * time / middle,
                      (smoothed[context][at] - model[context][at]) / delta });
                std::transform(means.begin(),
                               means.end(),
                               slopes.back().begin(),
                               means.begin(),
                               std::plus<>());
            }
            turned += static_cast<float>((context & 2) != 0 ? two_pi / 2 : -two_pi / 2);
        }
        // Each run has an unknown phase of its own, so the slopes' means are removed. A
        // wrong decision rotates the rest of its run and lowers the run's amplitude, so
        // such a run gets less weight.
        const float weight = std::min(amplitude * amplitude, 1.0F) / per_symbol;
        for (std::size_t at = 0; at < slopes.size(); ++at) {
            const std::size_t symbol = first + at / d_per_symbol;
            const sample expected =
                times(times(phases[symbol], sum / size),
                      d_waveforms[context_of(span.first + symbol)][at % d_per_symbol]);
            const sample found = d_samples[(span.first + first) * d_per_symbol + at];
            for (std::size_t each = 0; each < unknowns; ++each) {
                slopes[at][each] -= means[each] / static_cast<float>(slopes.size());
            }
            const float error = times(found, std::conj(expected)).imag();
            equations.add(
                slopes[at],
                std::isfinite(error)
                    ? std::clamp(error, -largest_phase_error, largest_phase_error)
                    : 0,
                weight);
        }
    }
    // Drift and period are solved for as their effect over half of the span.
    const auto set_prior = [&](unknown which, double change, double deviation) {
        equations.add_prior(
            which,
            static_cast<float>(change),
            static_cast<float>(1 / (2 * assumed_snr * deviation * deviation)));
    };
    set_prior(frequency, 0, frequency_prior);
    set_prior(drift, -d_signal.drift * middle, drift_prior * middle);
    set_prior(index, 0, index_prior);
    set_prior(timing, 0, timing_prior);
    set_prior(period, 0, period_prior * middle);
    set_prior(smoothing, 0, smoothing_prior);
    const fit::values change = equations.solve();

    fsk_signal better = d_signal;
    const double to_middle = static_cast<double>(span.first) + middle;
    better.drift += change[drift] / middle;
    better.frequency += change[frequency] - change[drift] / middle * to_middle;
    better.index = std::clamp(better.index + change[index], least_index, most_index);
    better.period = std::clamp(better.period + change[period] / middle,
                               1 - most_clock_error,
                               1 + most_clock_error);
    better.start += std::clamp(change[timing], -0.5F, 0.5F) -
                    (better.period - d_signal.period) * to_middle;
    better.smoothing =
        std::clamp(better.smoothing + change[smoothing], least_smoothing, most_smoothing);
    better.amplitude *=
        std::max(amplitudes / static_cast<double>(span.size()), least_amplitude_change);
    return better;
}

samples fsk_fit::phases(symbol_span span) const
{
    const auto [correlations, decided] = remodulated(span);
    samples all = carrier_of(correlations);
    std::transform(all.begin(), all.end(), decided.begin(), all.begin(), times);
    return all;
}

bool fsk_fit::learn_waveforms(symbol_span span)
{
    const samples starts = phases(span);
    by_context<sample> departures{};
    std::array<float, fsk_contexts> counts{};
    float noise = 0;
    for (std::size_t symbol = 0; symbol < span.size(); ++symbol) {
        const std::size_t context = context_of(span.first + symbol);
        const sample back = std::conj(starts[symbol]);
        ++counts[context];
        for (std::size_t at = 0; at < d_per_symbol; ++at) {
            const sample departure =
                times(d_samples[(span.first + symbol) * d_per_symbol + at], back) -
                d_waveforms[context][at];
            departures[context][at] += departure;
            noise += power_of(departure) / static_cast<float>(span.size());
        }
    }
    float explained = 0;
    for (std::size_t context = 0; context < fsk_contexts; ++context) {
        for (const sample sum : departures[context]) {
            explained += power_of(sum) / (counts[context] + 1);
        }
    }
    // This is James-Stein shrinkage, with twice what noise alone would explain.
    const float shrinkage = 1 - 2 * fsk_contexts * noise / explained;
    for (std::size_t context = 0; shrinkage > 0 && context < fsk_contexts; ++context) {
        for (std::size_t at = 0; at < d_per_symbol; ++at) {
            d_waveforms[context][at] +=
                departures[context][at] * (shrinkage / (counts[context] + 1));
        }
    }
    if (shrinkage > 0) {
        correlate();
    }
    return shrinkage > 0;
}

double fsk_fit::es_n0(symbol_span span) const
{
    const samples correlations = remodulated(span).first;
    const samples carrier = carrier_of(correlations);
    double sum = 0;
    double power = 0;
    std::size_t changes = 0;
    for (std::size_t at = 0; at < span.size(); ++at) {
        sum += times(correlations[at], std::conj(carrier[at])).real();
        power += power_of(correlations[at]);
        const std::size_t own_and_next_bit = context_of(span.first + at) & 0b11;
        changes += own_and_next_bit == 0b01 || own_and_next_bit == 0b10 ? 1 : 0;
    }
    const double signal = sum * sum / static_cast<double>(span.size());
    const double noise = power - signal + 1e-6 * signal + 1e-30; // never below -60 dB
    return most_symbols_per_change * changes < span.size() ? 0 : signal / noise;
}

} // namespace gr::gcd::radio
