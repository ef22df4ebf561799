// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/dsp/tone_canceller.h"

#include <volk/volk.h>

#include <algorithm>
#include <cfloat>
#include <numeric>

namespace gr::gcd::radio {
namespace {

//! In samples: the length of the FFT that looks for tones.
constexpr std::size_t survey_size = 4096;
//! Each notch costs time and disturbs the signal a little, so there are few.
constexpr std::size_t most_tones = 3;
//! The least ratio of a tone's bin to the median around it. A bin of noise exceeds r
//! medians with probability 2^-r, which here is under 1 in 10^7.
constexpr float prominence = 24;
//! In bins: the span over which that median is taken.
constexpr std::size_t neighbourhood = 128;
//! In bins to each side: the two of a Hann window's main lobe, and one to spare.
constexpr std::size_t main_lobe = 3;
//! A bin with less than the total power over this, 25 dB down, gets no notch: the notch
//! itself disturbs a signal at about -27 dB.
constexpr float harmless_power_ratio = 300;
//! A hop counts less if it is so many times as loud as the quietest of the latest few.
//! On noise that hardly happens, and after a lasting rise it ends within those few.
constexpr float loud_hop_ratio = 2;
constexpr std::size_t latest_hops = 4;

//! Whether a \p bin exceeds the median of its neighbourhood by the prominence.
bool stands_out(const std::vector<float>& powers, std::size_t bin)
{
    std::size_t far_below = 0;
    for (std::size_t at = 0; at < neighbourhood; ++at) {
        const float other = powers[(bin + at - neighbourhood / 2) % survey_size];
        far_below += prominence * other < powers[bin] ? 1 : 0;
    }
    return far_below > neighbourhood / 2;
}

} // namespace

tone_canceller::notch::notch(double frequency) : d_frequency(frequency)
{
    d_tone.fill(1);
    mix(d_tone.data(), d_tone.data(), hop, frequency);
}

void tone_canceller::notch::clean(sample* values)
{
    const sample phase = phasor(d_frequency * static_cast<double>(d_hops * hop));
    sample sum;
    volk_32fc_x2_conjugate_dot_prod_32fc(&sum, values, d_tone.data(), hop);
    d_amplitudes[d_hops % hops_averaged] = times(sum, std::conj(phase));
    d_rests[d_hops++ % hops_averaged] =
        std::max(energy_of(values, hop) - power_of(sum) / hop, FLT_MIN);

    const std::size_t held = std::min<std::uint64_t>(d_hops, hops_averaged);
    float loud = HUGE_VALF;
    for (std::size_t back = 1; back <= std::min(held, latest_hops); ++back) {
        loud = std::min(loud, loud_hop_ratio * d_rests[(d_hops - back) % hops_averaged]);
    }
    sample total;
    float weights = 0;
    for (std::size_t index = 0; index < held; ++index) {
        const float weight = d_rests[index] > loud ? loud / d_rests[index] : 1;
        total += weight * d_amplitudes[index];
        weights += weight;
    }
    const sample amplitude = times(total / (weights * hop), phase);
    for (std::size_t at = 0; at < hop; ++at) {
        values[at] -= times(amplitude, d_tone[at]);
    }
}

tone_canceller::tone_canceller() : d_spectrum(survey_size)
{
    for (std::size_t at = 0; at < survey_size; ++at) {
        d_window.push_back(1 - phasor(static_cast<double>(at) / survey_size).real());
    }
}

void tone_canceller::clean(sample* values)
{
    d_dc.clean(values);
    d_recent.insert(d_recent.end(), values, values + hop);
    for (notch& tone : d_tones) {
        tone.clean(values);
    }
    if (d_recent.size() == survey_size) {
        look_for_tones();
        d_recent.clear();
    }
}

void tone_canceller::look_for_tones()
{
    d_surveyed = d_recent;
    d_damper.damp_if_impulsive(d_surveyed.data(), survey_size);
    std::vector<float> powers =
        d_spectrum.of(d_surveyed.data(), d_window.data(), survey_size);
    const float harmless =
        std::accumulate(powers.begin(), powers.end(), 0.0F) / harmless_power_ratio;
    d_tones.clear();
    while (d_tones.size() < most_tones) {
        const std::size_t bin = index_of_largest(powers);
        if (powers[bin] <= harmless || !stands_out(powers, bin)) {
            return;
        }
        notch& tone = d_tones.emplace_back(d_spectrum.frequency_at(bin));
        for (std::size_t at = survey_size - hop * hops_averaged; at < survey_size;
             at += hop) {
            tone.clean(&d_recent[at]);
        }
        for (std::size_t at = 0; at <= 2 * main_lobe; ++at) {
            powers[(bin + at - main_lobe) % survey_size] = 0;
        }
    }
}

} // namespace gr::gcd::radio
