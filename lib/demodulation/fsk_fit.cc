// SPDX-License-Identifier: GPL-3.0-or-later
#include "demodulation/fsk_fit.h"

#include "demodulation/fsk_acquisition.h"
#include "dsp/least_squares.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gr::gcd::radio {
namespace {

//! Es/N0, of about the weakest burst that can be decoded.
constexpr float assumed_snr = 3;
//! A correlation of 2.2 amplitudes. Noise seldom goes so far, so more is another signal.
constexpr float loudest = 2.2F * 2 * assumed_snr;
//! To each side: the symbols whose mean gives the carrier's phase at one.
constexpr std::size_t phase_neighbours = 5;

//! Scales one symbol's correlations to the loudest. One that is not finite erases all.
void turn_down(sample* correlations)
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
            turn_down(own);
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
    // How the phase within a symbol moves with its timing and with the smoothing.
    constexpr float nudge = 0.01F;
    fsk_signal smoother = d_signal;
    smoother.smoothing += nudge;
    const by_context<float> model = d_signal.phases(d_per_symbol);
    const by_context<float> later = d_signal.phases(d_per_symbol, -nudge);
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
                const float delay = (later[context][at] - model[context][at]) / nudge;
                const auto radians = static_cast<float>(two_pi) * time;
                slopes.push_back(
                    { radians,
                      radians * time / middle / 2,
                      turned + model[context][at] / static_cast<float>(d_signal.index),
                      delay,
                      delay * time / middle,
                      (smoothed[context][at] - model[context][at]) / nudge });
                std::transform(means.begin(),
                               means.end(),
                               slopes.back().begin(),
                               means.begin(),
                               std::plus<>());
            }
            turned += static_cast<float>((context & 2) != 0 ? two_pi / 2 : -two_pi / 2);
        }
        // The run's own phase is free, so only what varies within it tells anything. A
        // wrong decision turns the rest of the run, which its low amplitude then shows.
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
            equations.add(slopes[at],
                          std::isfinite(error) ? std::clamp(error, -4.0F, 4.0F) : 0,
                          weight);
        }
    }
    // What is likely beforehand, as standard deviations. A drift of 1e-5 is 900 Hz a
    // second at 9600 baud. Results change little with any of these.
    const auto expect = [&](unknown which, double change, double deviation) {
        equations.prefer(
            which,
            static_cast<float>(change),
            static_cast<float>(1 / (2 * assumed_snr * deviation * deviation)));
    };
    expect(frequency, 0, 0.05);
    expect(drift, -d_signal.drift * middle, 1e-5 * middle);
    expect(index, 0, 0.1);
    expect(timing, 0, 0.2);
    expect(period, 0, 0.002 * middle);
    expect(smoothing, 0, 0.05);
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
    better.smoothing = std::clamp(better.smoothing + change[smoothing], 0.02, 0.5);
    better.amplitude *= std::max(amplitudes / static_cast<double>(span.size()), 0.1);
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
    // James and Stein's estimate, with twice what noise alone would explain.
    const float trust = 1 - 2 * fsk_contexts * noise / explained;
    for (std::size_t context = 0; trust > 0 && context < fsk_contexts; ++context) {
        for (std::size_t at = 0; at < d_per_symbol; ++at) {
            d_waveforms[context][at] +=
                departures[context][at] * (trust / (counts[context] + 1));
        }
    }
    if (trust > 0) {
        correlate();
    }
    return trust > 0;
}

double fsk_fit::clarity(symbol_span span) const
{
    const samples correlations = remodulated(span).first;
    const samples carrier = carrier_of(correlations);
    double sum = 0;
    double power = 0;
    std::size_t changes = 0;
    for (std::size_t at = 0; at < span.size(); ++at) {
        sum += times(correlations[at], std::conj(carrier[at])).real();
        power += power_of(correlations[at]);
        changes += context_of(span.first + at) % 2 != context_of(span.first + at) / 2 % 2
                       ? 1
                       : 0;
    }
    const double signal = sum * sum / static_cast<double>(span.size());
    // HDLC's flags have the fewest changes of any data: one in four bits.
    return 10 * changes < span.size() ? 0
                                      : signal / (power - signal + 1e-6 * signal + 1e-30);
}

} // namespace gr::gcd::radio
