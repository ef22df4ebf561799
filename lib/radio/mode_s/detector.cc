// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/mode_s/detector.h"

#include "core/kernels/packed_bits.h"
#include "radio/dsp/median.h"
#include "radio/mode_s/pulses.h"

#include <volk/volk.h>

#include <algorithm>
#include <cfloat>
#include <numeric>
#include <utility>

namespace gr::gcd::radio {
namespace {

// The thresholds here trade weak frames against the time spent on false candidates. They
// were tuned by trial.

//! Noise and DC offset are measured on probes of this many samples.
constexpr std::size_t samples_per_probe = 32;

//! The least normalised correlation of a candidate with the preamble.
constexpr float least_preamble_correlation = 0.45F;
//! Each quarter of a short frame's data must have this many times the power of the
//! quietest probe, which noise seldom has.
constexpr float least_power_ratio = 2.3F;
//! Above this correlation the power test is skipped, since frames with no silence between
//! them leave no probe of noise alone.
constexpr float sure_preamble_correlation = 0.85F;
//! The most power in the preamble's final pause, as a share of the data's power.
constexpr float loudest_pause = 0.8F;

//! The least power in any quarter of the data, as a share of their mean. It rejects Mode
//! A/C replies, which are over within two quarters.
constexpr float weakest_quarter = 0.4F;
//! The time constant of the DC offset's average, in passes.
constexpr float dc_offset_memory = 8.F;

struct probe {
    sample mean;
    float power; //!< about that mean
};

std::vector<probe> probes_of(const samples& stretch)
{
    std::vector<probe> probes;
    for (std::size_t at = 0; at + samples_per_probe <= stretch.size();
         at += samples_per_probe) {
        const sample first = stretch[at];
        const four_floats firsts{
            first.real(), first.imag(), first.real(), first.imag()
        };
        four_floats sum{};
        four_floats energy{};
        for (std::size_t index = at; index < at + samples_per_probe; index += 2) {
            const four_floats pair = four_at(&stretch[index]) - firsts;
            sum += pair;
            energy += pair * pair;
        }
        const sample shift = sample(sum[0] + sum[2], sum[1] + sum[3]) /
                             static_cast<float>(samples_per_probe);
        probes.push_back(
            { first + shift, sum_of(energy) / samples_per_probe - power_of(shift) });
    }
    return probes;
}

template <typename Part>
float median_of(const std::vector<probe>& probes, Part part)
{
    // Only every fifth probe counts, since all would add a tenth to the load on noise.
    constexpr std::size_t stride = 5;
    std::vector<float> values;
    for (std::size_t at = 0; at < probes.size(); at += stride) {
        values.push_back(part(probes[at]));
    }
    return median(std::move(values));
}

} // namespace

mode_s_detector::mode_s_detector(double samples_per_chip)
    : d_kernels(default_radio_kernels().pulse),
      d_samples_per_chip(samples_per_chip),
      d_preamble(static_cast<std::size_t>(preamble_chips * samples_per_chip)),
      d_correlations(1 + samples_per_pass + vector_length)
{
    const auto count = static_cast<double>(d_preamble.size());
    for (std::size_t phase = 0; phase < phases; ++phase) {
        const double start_offset = (static_cast<double>(phase) + 0.5) / phases;
        std::vector<double> taps(d_preamble.size());
        for (std::size_t at = 0; at < taps.size(); ++at) {
            for (const std::size_t chip : preamble_pulses) {
                taps[at] +=
                    pulse_at((static_cast<double>(at) - start_offset) / samples_per_chip -
                             0.5 - static_cast<double>(chip));
            }
        }
        const double mean = std::accumulate(taps.begin(), taps.end(), 0.) / count;
        const double norm =
            std::sqrt(std::inner_product(taps.begin(), taps.end(), taps.begin(), 0.) -
                      count * mean * mean);
        for (std::size_t at = 0; at < taps.size(); ++at) {
            d_preamble[at][phase] = (taps[at] - mean) / norm;
        }
    }
}

void mode_s_detector::measure_silence(const samples& stretch)
{
    const std::vector<probe> probes = probes_of(stretch);
    if (probes.empty()) {
        return;
    }
    // A stretch at the converter's rail is quiet too, but lies far from all the others.
    const sample usual_mean(
        median_of(probes, [](const probe& each) { return each.mean.real(); }),
        median_of(probes, [](const probe& each) { return each.mean.imag(); }));
    const float usual_power =
        median_of(probes, [](const probe& each) { return each.power; });
    const auto rank_of = [&](const probe& each) {
        const float distance = power_of(each.mean - usual_mean);
        return distance > usual_power ? distance : each.power;
    };
    const auto [quietest_mean, quietest_power] = *std::min_element(
        probes.begin(), probes.end(), [&](const probe& a, const probe& b) {
            return rank_of(a) < rank_of(b);
        });
    d_noise = quietest_power;
    // An offset that is far out is not averaged in, or a glitch would linger.
    const bool has_jumped = power_of(quietest_mean - d_offset) > d_noise;
    d_offset = has_jumped ? quietest_mean
                          : d_offset + (quietest_mean - d_offset) / dc_offset_memory;
}

const std::vector<mode_s_detector::candidate>&
mode_s_detector::find(const samples& stretch)
{
    d_powers.resize(stretch.size());
    d_magnitudes.resize(stretch.size());
    std::transform(
        stretch.begin(),
        stretch.end(),
        d_powers.begin(),
        [offset = d_offset](sample value) { return power_of(value - offset); });
    volk_32f_sqrt_32f(d_magnitudes.data(), d_powers.data(), d_powers.size());
    d_kernels.correlate(&d_correlations[1],
                        d_magnitudes.data(),
                        samples_per_pass + vector_length,
                        d_preamble[0].data(),
                        d_preamble.size());
    std::array<std::uint64_t, words_for(samples_per_pass)> peaks{};
    d_kernels.mark_peaks(peaks.data(),
                         d_correlations.data(),
                         samples_per_pass,
                         least_preamble_correlation * least_preamble_correlation);
    d_candidates.clear();
    for_each_one(peaks.data(), peaks.size(), [&](std::size_t at) { consider(at); });
    return d_candidates;
}

float mode_s_detector::power_between(std::size_t at,
                                     double first_chip,
                                     double end_chip) const
{
    const int first = static_cast<int>(first_chip * d_samples_per_chip) + 1;
    const int count = static_cast<int>(end_chip * d_samples_per_chip) + 1 - first;
    const float* const powers = &d_powers[at + first];
    four_floats sums{};
    for (int index = 0; index + 4 <= count; index += 4) {
        sums += four_at(powers + index);
    }
    return std::accumulate(powers + count / 4 * 4, powers + count, sum_of(sums)) /
           static_cast<float>(count);
}

void mode_s_detector::consider(std::size_t at)
{
    const bool needs_power =
        d_correlations[1 + at] <= sure_preamble_correlation * sure_preamble_correlation;
    constexpr double quarter = short_frame_bits / 2.;
    float weakest = FLT_MAX;
    float power = 0;
    for (int part = 0; part < 4; ++part) {
        const double first = preamble_chips + part * quarter;
        const float own = power_between(at, first, first + quarter);
        if (needs_power && own <= least_power_ratio * d_noise) {
            return;
        }
        weakest = std::min(weakest, own);
        power += own / 4;
    }
    const float pause =
        power_between(at, preamble_pulses.back() + 1.5, preamble_chips - 0.5);
    if (pause > loudest_pause * power || weakest < weakest_quarter * power ||
        weakest < 1e-30F) {
        return;
    }
    std::array<float, phases> products{};
    for (std::size_t tap = 0; tap < d_preamble.size(); ++tap) {
        for (std::size_t phase = 0; phase < phases; ++phase) {
            products[phase] += d_magnitudes[at + tap] * d_preamble[tap][phase];
        }
    }
    const auto phase =
        std::max_element(products.begin(), products.end()) - products.begin();
    d_candidates.push_back(
        { at, (static_cast<double>(phase) + 0.5) / phases, power, !needs_power });
}

} // namespace gr::gcd::radio
