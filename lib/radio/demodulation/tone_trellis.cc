// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/demodulation/tone_trellis.h"

#include <algorithm>
#include <cmath>
#include <iterator>

namespace gr::gcd::radio {
namespace {

constexpr std::size_t length = most_fsk_samples;
constexpr std::size_t phases = phase_trellis::phases;

//! Es/N0 as a ratio, 11.5 dB. Clearer audio has next to no errors, and is left as it is.
constexpr double es_n0_without_errors = 14;
//! Es/N0 as a ratio, and the phase walk in radians per symbol, of the weakest bursts
//! that can be decoded.
constexpr float assumed_carrier_snr = 6;
constexpr double walk = 0.1;
//! The FM indices that are tried, in radians. A tone's is the deviation over its
//! frequency, and these span deviations of 1 to 5 kHz.
constexpr std::array<float, 7> likely_swings{ 0.5F, 0.9F, 1.3F, 1.8F, 2.4F, 3.1F, 3.9F };
//! Each is tried at this many phases, evenly spaced.
constexpr std::size_t likely_phases = 12;
constexpr std::size_t symbols_for_a_guess = 48; //!< of each tone
//! Gradient steps that refine the best guess.
constexpr int improvements = 4;
//! If more than one decision in so many changes, the carrier does not fit the model.
constexpr std::size_t decisions_per_change = 6;
//! Each context's count starts at this many symbols, which damps the steps of rare
//! contexts. Tuned by trial.
constexpr float prior_count = 8;
//! In multiples of the mean: the limit on a correlation, so that a spike cannot decide a
//! path. Tuned by trial.
constexpr float largest_correlation = 3.0F;

sample correlation(const sample* values, const sample* waveform)
{
    sample sum = 0;
    for (std::size_t at = 0; at < length; ++at) {
        sum += times(values[at], std::conj(waveform[at]));
    }
    return sum;
}

} // namespace

tone_trellis::waveform tone_trellis::waveform_of(std::size_t context, sample tone) const
{
    waveform made;
    for (std::size_t at = 0; at < length; ++at) {
        made[at] =
            std::polar(1.0F, times(d_swings[context][at], tone).real() + d_offsets[at]);
    }
    return made;
}

float tone_trellis::match(const std::vector<decided_symbol>& symbols) const
{
    float sum = 0;
    for (const decided_symbol& each : symbols) {
        sum += std::sqrt(power_of(
            correlation(each.values, waveform_of(each.context, each.tone).data())));
    }
    return sum / static_cast<float>(symbols.size());
}

void tone_trellis::guess_swings(const by_context<sample>& tones,
                                const std::vector<decided_symbol>& symbols)
{
    d_offsets = {};
    for (const std::size_t own_bit : { 0, 2 }) {
        const auto set = [&](sample gain) {
            for (const std::size_t context :
                 { own_bit, own_bit + 1, own_bit + 4, own_bit + 5 }) {
                std::transform(tones[context].begin(),
                               tones[context].end(),
                               d_swings[context].begin(),
                               [=](sample tone) { return times(tone, gain); });
            }
        };
        std::vector<decided_symbol> some;
        std::copy_if(symbols.begin(),
                     symbols.end(),
                     std::back_inserter(some),
                     [&](const decided_symbol& each) {
                         return (each.context & 2) == own_bit &&
                                some.size() < symbols_for_a_guess;
                     });
        std::pair<float, sample> best{ 0, 0 };
        for (const float swing : likely_swings) {
            for (std::size_t phase = 0; phase < likely_phases; ++phase) {
                const sample gain =
                    swing * phasor(static_cast<double>(phase) / likely_phases);
                set(gain);
                const float found = match(some);
                best = found > best.first ? std::pair(found, gain) : best;
            }
        }
        set(best.second);
    }
}

//! Takes a step up the likelihood's gradient. As the tone passes through all phases, that
//! is close to a Newton step.
void tone_trellis::improve_swings(const std::vector<decided_symbol>& symbols)
{
    const float amplitude = match(symbols) / length;
    by_context<sample> gradients{};
    std::array<float, fsk_contexts> counts{};
    counts.fill(prior_count);
    std::array<float, length> offsets = d_offsets;
    for (const decided_symbol& each : symbols) {
        const waveform expected = waveform_of(each.context, each.tone);
        const sample sum = correlation(each.values, expected.data());
        const sample back =
            std::conj(sum) / (amplitude * std::sqrt(power_of(sum)) + 1e-30F);
        ++counts[each.context];
        for (std::size_t at = 0; at < length; ++at) {
            const float error =
                times(times(each.values[at], back), std::conj(expected[at])).imag();
            gradients[each.context][at] += 2 * error * std::conj(each.tone);
            offsets[at] += error / static_cast<float>(symbols.size());
        }
    }
    d_offsets = offsets;
    for (std::size_t context = 0; context < fsk_contexts; ++context) {
        for (std::size_t at = 0; at < length; ++at) {
            d_swings[context][at] += gradients[context][at] / counts[context];
        }
    }
}

void tone_trellis::compute_likelihoods(const samples& values, float amplitude)
{
    // By sample, with the parts apart, so that the loop over all waveforms vectorises.
    using parts = std::array<float, fsk_contexts * phases>;
    std::vector<parts> cosines(length);
    std::vector<parts> sines(length);
    for (std::size_t which = 0; which < fsk_contexts * phases; ++which) {
        const waveform made =
            waveform_of(which / phases, phasor(static_cast<double>(which) / phases));
        for (std::size_t at = 0; at < length; ++at) {
            cosines[at][which] = made[at].real();
            sines[at][which] = made[at].imag();
        }
    }
    d_logarithms.resize(values.size() / length * parts().size());
    for (std::size_t symbol = 0; symbol < values.size() / length; ++symbol) {
        parts real{};
        parts imaginary{};
        for (std::size_t at = 0; at < length; ++at) {
            const sample value = values[symbol * length + at] / amplitude;
            for (std::size_t which = 0; which < real.size(); ++which) {
                real[which] +=
                    value.real() * cosines[at][which] + value.imag() * sines[at][which];
                imaginary[which] +=
                    value.imag() * cosines[at][which] - value.real() * sines[at][which];
            }
        }
        // For an unknown phase this is the log of a Bessel function, nearly linear.
        std::transform(real.begin(),
                       real.end(),
                       imaginary.begin(),
                       &d_logarithms[symbol * real.size()],
                       [](float a, float b) {
                           return 2 * assumed_carrier_snr *
                                  std::fmin(std::sqrt(a * a + b * b),
                                            largest_correlation);
                       });
    }
}

void tone_trellis::refine(const sample_store& carrier,
                          const fsk_fit& audio,
                          symbol_span burst,
                          std::vector<float>& llrs)
{
    if (audio.es_n0(burst) > es_n0_without_errors) {
        return;
    }
    const fsk_signal& signal = audio.signal();
    const samples values =
        carrier.read({ signal.start, signal.period }, llrs.size(), length);
    const double turn = (d_subcarrier + signal.frequency) * signal.period;
    const samples starts = audio.phases(burst);
    std::vector<decided_symbol> symbols;
    for (std::size_t symbol = burst.first; symbol < burst.end; ++symbol) {
        const auto time = static_cast<double>(symbol);
        const sample mixed = phasor(turn * time + signal.drift * time * time / 2);
        symbols.push_back({ &values[symbol * length],
                            audio.context_of(symbol),
                            times(starts[symbol - burst.first], mixed) });
    }
    by_context<sample> tones{};
    const by_context<float> model = signal.phases(length);
    for (std::size_t context = 0; context < fsk_contexts; ++context) {
        for (std::size_t at = 0; at < length; ++at) {
            tones[context][at] = phasor(model[context][at] / two_pi +
                                        turn * (static_cast<double>(at) + 0.5) / length);
        }
    }
    guess_swings(tones, symbols);
    for (int round = 0; round < improvements; ++round) {
        improve_swings(symbols);
    }
    const float amplitude = match(symbols);
    if (!(amplitude > 0 && std::isfinite(amplitude))) {
        return;
    }
    compute_likelihoods(values, amplitude);
    d_paths.sum(d_logarithms,
                { { turn - signal.index / 2, turn + signal.index / 2 }, walk });

    std::size_t changes = 0;
    for (std::size_t symbol = burst.first; symbol < burst.end; ++symbol) {
        changes += (llrs[symbol] > 0) != (d_paths.llrs[symbol] > 0) ? 1 : 0;
    }
    if (decisions_per_change * changes < burst.size()) {
        llrs = d_paths.llrs;
    }
}

} // namespace gr::gcd::radio
