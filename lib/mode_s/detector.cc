// SPDX-License-Identifier: GPL-3.0-or-later
#include "mode_s/detector.h"

#include "dsp/median.h"
#include "mode_s/pulses.h"

#include <volk/volk.h>

#include <algorithm>
#include <cfloat>
#include <cstring>
#include <numeric>

namespace gr::gcd::radio {
namespace {

constexpr std::size_t samples_per_probe = 32;
constexpr std::size_t starts_at_once = 4;
using several = float __attribute__((vector_size(starts_at_once * sizeof(float))));

//! A start must be the best of those this many samples to each side.
constexpr std::size_t peak_reach = 1;

//! A candidate's correlation with the preamble.
constexpr float least_likeness = 0.45F;
//! Each quarter of its data has this much over the quietest probe, as noise seldom does.
constexpr float least_power_ratio = 2.3F;
//! Frames with no silence between them show no noise, but a preamble this good.
constexpr float likeness_of_any_power = 0.85F;
//! The preamble's pause, as a share of the data's power.
constexpr float loudest_pause = 0.8F;

//! Likewise. Mode A/C replies are over within two quarters.
constexpr float weakest_quarter = 0.4F;

struct probe {
    sample mean;
    float power; //!< about that mean
};

std::vector<probe> probes_of(const samples& stretch)
{
    std::vector<probe> probes;
    for (std::size_t at = 0; at + samples_per_probe <= stretch.size();
         at += samples_per_probe) {
        sample sum = 0;
        float energy = 0;
        for (std::size_t index = at; index < at + samples_per_probe; ++index) {
            sum += stretch[index] - stretch[at];
            energy += power_of(stretch[index] - stretch[at]);
        }
        const sample shift = sum / static_cast<float>(samples_per_probe);
        probes.push_back(
            { stretch[at] + shift, energy / samples_per_probe - power_of(shift) });
    }
    return probes;
}

template <typename Part>
float median_of(const std::vector<probe>& probes, Part part)
{
    // All of them would add a tenth to the load on noise.
    constexpr std::size_t stride = 5;
    std::vector<float> values;
    for (std::size_t at = 0; at < probes.size(); at += stride) {
        values.push_back(part(probes[at]));
    }
    return median(std::move(values));
}

} // namespace

mode_s_detector::mode_s_detector(double samples_per_chip)
    : d_samples_per_chip(samples_per_chip),
      d_preamble(static_cast<std::size_t>(preamble_chips * samples_per_chip))
{
    const auto count = static_cast<double>(d_preamble.size());
    for (std::size_t phase = 0; phase < phases; ++phase) {
        const double lead = (static_cast<double>(phase) + 0.5) / phases;
        std::vector<double> taps(d_preamble.size());
        for (std::size_t at = 0; at < taps.size(); ++at) {
            for (const std::size_t chip : preamble_pulses) {
                taps[at] += pulse_at((static_cast<double>(at) - lead) / samples_per_chip -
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
    d_offset = has_jumped ? quietest_mean : d_offset + (quietest_mean - d_offset) / 8.F;
}

const std::vector<mode_s_detector::candidate>&
mode_s_detector::find(const samples& stretch)
{
    d_powers.resize(stretch.size());
    d_magnitudes.resize(stretch.size());
    d_energies.resize(stretch.size() + 1);
    std::transform(
        stretch.begin(),
        stretch.end(),
        d_powers.begin(),
        [offset = d_offset](sample value) { return power_of(value - offset); });
    volk_32f_sqrt_32f(d_magnitudes.data(), d_powers.data(), d_powers.size());
    std::inclusive_scan(
        d_powers.begin(), d_powers.end(), &d_energies[1], std::plus<>(), 0.);
    correlate();
    d_candidates.clear();
    for (std::size_t at = 0; at < samples_per_pass; ++at) {
        if (d_likeness[at] > least_likeness * least_likeness) {
            consider(at);
        }
    }
    return d_candidates;
}

void mode_s_detector::correlate()
{
    d_likeness.resize(samples_per_pass + starts_at_once);
    for (std::size_t first = 0; first < d_likeness.size(); first += starts_at_once) {
        std::array<several, phases> products{};
        several sum{};
        several energy{};
        for (std::size_t tap = 0; tap < d_preamble.size(); ++tap) {
            several values;
            std::memcpy(&values, &d_magnitudes[first + tap], sizeof values);
            for (std::size_t phase = 0; phase < phases; ++phase) {
                products[phase] += values * d_preamble[tap][phase];
            }
            sum += values;
            energy += values * values;
        }
        several best{};
        for (const several& product : products) {
            best = product > best ? product : best;
        }
        // Rounding must not make a steady carrier look like anything.
        const several spread =
            energy * 1.001F - sum * sum / static_cast<float>(d_preamble.size()) + FLT_MIN;
        const several likeness = best * best / spread;
        std::memcpy(&d_likeness[first], &likeness, sizeof likeness);
    }
}

float mode_s_detector::power_between(std::size_t at,
                                     double first_chip,
                                     double end_chip) const
{
    const auto first = at + static_cast<std::size_t>(first_chip * d_samples_per_chip + 1);
    const auto end = at + static_cast<std::size_t>(end_chip * d_samples_per_chip + 1);
    return (d_energies[end] - d_energies[first]) / static_cast<double>(end - first);
}

void mode_s_detector::consider(std::size_t at)
{
    const auto around = d_likeness.begin() + static_cast<std::ptrdiff_t>(at);
    const auto before = static_cast<std::ptrdiff_t>(std::min(at, peak_reach));
    if (std::max_element(around - before, around + peak_reach + 1) != around) {
        return;
    }
    constexpr double quarter = short_frame_bits / 2.;
    float weakest = FLT_MAX;
    for (int part = 0; part < 4; ++part) {
        const double first = preamble_chips + part * quarter;
        weakest = std::min(weakest, power_between(at, first, first + quarter));
    }
    const float power = power_between(at, preamble_chips, preamble_chips + 4 * quarter);
    const float pause =
        power_between(at, preamble_pulses.back() + 1.5, preamble_chips - 0.5);
    const bool stands_out = weakest > least_power_ratio * d_noise ||
                            *around > likeness_of_any_power * likeness_of_any_power;
    if (!stands_out || pause > loudest_pause * power ||
        weakest < weakest_quarter * power || weakest < 1e-30F) {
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
    d_candidates.push_back({ at, (static_cast<double>(phase) + 0.5) / phases, power });
}

} // namespace gr::gcd::radio
