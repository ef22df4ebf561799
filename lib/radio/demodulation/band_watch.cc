// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/demodulation/band_watch.h"

#include "core/support/numbers.h"
#include "radio/dsp/median.h"

#include <cfloat>
#include <cmath>
#include <utility>

namespace gr::gcd::radio {
namespace {

// Frequencies in this file are in cycles per symbol.

//! The FFT's least resolution. A finer one leaves fewer spectra to average in a segment.
constexpr double least_bins_per_baud = 5;
//! Strength is the mean over a band of ln(power / background). Noise has about 0 and a
//! signal that can just be decoded about 1, so the threshold lies between them.
constexpr float least_busy_strength = 0.55F;
//! The background's time constant, in segments. More steadies it, and fewer follow a
//! change of gain sooner. Tuned by trial.
constexpr float segments_remembered = 32;
//! A bin counts as at most this many times its background, so that a missed burst does
//! not hide the next. Tuned by trial.
constexpr float steepest_rise = 4;
//! A tone lies within this of its signal's center, at the highest index, with its skirt.
constexpr double widest_half_band = 3.2;
//! The spectrum's standard deviation for FSK at an index of 1.
constexpr double widest_narrow_signal = 0.5;
//! How far beyond max_offset the strongest band of a narrow signal is sought. At an index
//! of 1, a tone lies this far from the center.
constexpr double narrow_tone_offset = 0.5;
//! How far beyond max_offset a measured center may lie, since it is noisy. More lets in
//! the next channel. Tuned by trial.
constexpr double center_tolerance = 0.25;
//! Bins below the peak by this power ratio, 15 dB, are left out of the moments. More lets
//! a strong signal's skirts widen it, and less can drop its rarer tone. Tuned by trial.
constexpr double moment_dynamic_range = 30;
//! Pulses are sought in so many parts of each segment. A part is a pulse at this many
//! times the median energy, which noise seldom reaches.
constexpr std::size_t parts_per_segment = 8;
constexpr float least_pulse = 2;

//! Turns pulses down to the level around them, since each would look like a wide signal.
//! These last for many samples and may be too weak to show in one, as pulse_damper needs.
void damp_pulses(sample* values, std::size_t count)
{
    const std::size_t length = count / parts_per_segment / 2 * 2;
    std::vector<float> energies(parts_per_segment);
    for (std::size_t part = 0; part < parts_per_segment; ++part) {
        energies[part] = energy_of(values + part * length, length);
    }
    const float usual = median(energies);
    for (std::size_t part = 0; part < parts_per_segment; ++part) {
        if (energies[part] > least_pulse * usual) {
            const float gain = std::sqrt(usual / energies[part]);
            std::for_each(
                values + part * length,
                values + (part + 1 < parts_per_segment ? (part + 1) * length : count),
                [=](sample& each) { each *= gain; });
        }
    }
}

} // namespace

band_watch::band_watch(double samples_per_symbol, double max_offset)
    : d_spectrum(next_power_of_two(
          static_cast<std::size_t>(std::ceil(least_bins_per_baud * samples_per_symbol)))),
      d_bins_per_baud(static_cast<double>(d_spectrum.size()) / samples_per_symbol),
      d_max_offset(max_offset)
{
}

double band_watch::frequency_of(std::size_t bin) const
{
    return (static_cast<double>(bin) - static_cast<double>(d_spectrum.size()) / 2) /
           d_bins_per_baud;
}

std::vector<float>
band_watch::powers_of(const sample_store& store, double time, std::size_t segments)
{
    const std::size_t size = d_spectrum.size();
    // The windows overlap by half, and each lasts d_bins_per_baud symbols.
    const auto count = static_cast<std::size_t>(
        2 * segment * static_cast<double>(segments) / d_bins_per_baud);
    samples values = store.raw(time, (count + 1) * size / 2);
    const std::size_t length = values.size() / segments;
    for (std::size_t each = 0; each < segments; ++each) {
        damp_pulses(&values[each * length], length);
    }
    return d_spectrum.of(values.data(), count, size / 2);
}

std::pair<std::size_t, float> band_watch::strongest(const std::vector<float>& powers,
                                                    double range) const
{
    // Logarithms keep a narrow spur from outweighing a signal.
    std::vector<float> sums{ 0 };
    for (std::size_t bin = 0; bin < powers.size(); ++bin) {
        sums.push_back(sums.back() + std::log(powers[bin] + FLT_MIN) -
                       std::log(d_background[bin] + FLT_MIN));
    }
    const auto width = static_cast<std::size_t>(std::lround(d_bins_per_baud));
    std::pair<std::size_t, float> best{ powers.size() / 2, 0 };
    for (std::size_t first = 0; first + width < sums.size(); ++first) {
        const float strength =
            (sums[first + width] - sums[first]) / static_cast<float>(width);
        if (strength > best.second &&
            std::abs(frequency_of(first + width / 2)) <= range) {
            best = { first + width / 2, strength };
        }
    }
    return best;
}

bool band_watch::is_busy(const sample_store& store, double time)
{
    d_latest = powers_of(store, time, 1);
    const float floor = median(d_latest);
    // At the start, after silence, and after a fall in gain, the past tells nothing.
    if (d_background.empty() || median(d_background) == 0 ||
        floor < median(d_background) / steepest_rise) {
        d_background.assign(d_latest.size(), floor);
    }
    d_strength = strongest(d_latest, d_max_offset + widest_half_band).second;
    return d_strength > least_busy_strength;
}

bool band_watch::was_quiet() const { return d_strength < least_busy_strength / 2; }

void band_watch::learn()
{
    for (std::size_t bin = 0; bin < d_latest.size(); ++bin) {
        float& usual = d_background[bin];
        usual += (std::min(d_latest[bin], steepest_rise * usual) - usual) /
                 segments_remembered;
    }
}

std::vector<band_watch::spread>
band_watch::spreads_in(const sample_store& store, double time, std::size_t segments)
{
    const std::vector<float> powers = powers_of(store, time, segments);
    const spread whole =
        spread_around(powers,
                      strongest(powers, d_max_offset + widest_half_band).first,
                      2 * widest_half_band);
    std::vector<spread> spreads{ whole };
    if (whole.deviation > widest_narrow_signal || std::abs(whole.center) > d_max_offset) {
        spreads.push_back(spread_around(
            powers, strongest(powers, d_max_offset + narrow_tone_offset).first, 1));
    }
    const auto is_out_of_range = [&](const spread& each) {
        return !(std::abs(each.center) <= d_max_offset + center_tolerance);
    };
    spreads.erase(std::remove_if(spreads.begin(), spreads.end(), is_out_of_range),
                  spreads.end());
    return spreads;
}

band_watch::spread band_watch::spread_around(const std::vector<float>& powers,
                                             std::size_t middle,
                                             double range) const
{
    const auto excess_at = [&](std::size_t bin) -> double {
        const bool is_near = std::abs(frequency_of(bin) - frequency_of(middle)) < range;
        return is_near ? std::max(powers[bin] - d_background[bin], 0.F) : 0;
    };
    double peak = 0;
    for (std::size_t bin = 0; bin < powers.size(); ++bin) {
        peak = std::max(peak, excess_at(bin));
    }
    std::array<double, 4> moments{};
    for (std::size_t bin = 0; bin < powers.size(); ++bin) {
        // Moments magnify distant bins, so noise and skirts must be left out.
        if (excess_at(bin) > peak / moment_dynamic_range &&
            excess_at(bin) > d_background[bin]) {
            double term = excess_at(bin);
            for (double& moment : moments) {
                moment += std::exchange(term, term * frequency_of(bin));
            }
        }
    }
    const double center = moments[1] / moments[0];
    const double variance = std::max(moments[2] / moments[0] - center * center, 1e-6);
    const double third =
        moments[3] / moments[0] - center * (3 * variance + center * center);
    return { center, std::sqrt(variance), third / std::pow(variance, 1.5) };
}

bool holds_a_signal(const sample* values,
                    std::size_t count,
                    double samples_per_symbol,
                    double max_offset)
{
    sample_store store(samples_per_symbol);
    store.append(values, count);
    band_watch watch(samples_per_symbol, max_offset);
    for (int segments = 1; segments * band_watch::segment < store.end(); ++segments) {
        if (watch.is_busy(store, (segments - 1) * band_watch::segment)) {
            return true;
        }
    }
    return false;
}

} // namespace gr::gcd::radio
