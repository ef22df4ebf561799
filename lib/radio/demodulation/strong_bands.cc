// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/demodulation/strong_bands.h"

#include "core/support/numbers.h"

#include <cmath>
#include <numeric>

namespace gr::gcd::radio {
namespace {

//! A finer resolution leaves fewer spectra to average in a segment.
constexpr double least_resolution = 2;
//! A bin holds a signal above this many times the noise. Noise seldom reaches it, and an
//! index of 10 does from an Eb/N0 of about 15 dB.
constexpr double least_rise = 3;
//! Bins below the peak by this power ratio, 20 dB, are skirts or weaker signals.
constexpr double band_dynamic_range = 100;
//! Segments belong to one burst while their powers differ by less than this ratio.
constexpr double largest_fading = 4;
//! In segments. A burst's band outlasts a run of 128 equal bytes, which shows one tone.
constexpr stream_position look_behind = 32;
//! An envelope that shows more noise than this, an SNR of 4.5 dB, may do so by chance.
constexpr double largest_sure_noise_share = 0.26;

double lower_quartile(std::vector<float> values)
{
    float* const quartile = values.data() + values.size() / 4;
    std::nth_element(values.data(), quartile, values.data() + values.size());
    return *quartile;
}

} // namespace

double noise_share_of(const samples& values)
{
    double second = 0;
    double fourth = 0;
    for (const sample each : values) {
        const double power = std::norm(std::complex<double>(each));
        second += power;
        fourth += power * power;
    }
    // The kurtosis is 2 less the square of the signal's share.
    const double kurtosis =
        fourth * static_cast<double>(values.size()) / (second * second);
    return kurtosis < 2 ? std::max(1 - std::sqrt(2 - kurtosis), 0.0) : 1;
}

strong_bands::strong_bands(double samples_per_symbol, double reach)
    : d_spectrum(next_power_of_two(
          static_cast<std::size_t>(std::ceil(least_resolution * samples_per_symbol)))),
      d_bins_per_baud(static_cast<double>(d_spectrum.size()) / samples_per_symbol),
      d_windows(static_cast<std::size_t>(2 * segment / d_bins_per_baud)),
      d_reach(reach)
{
}

void strong_bands::add_segment(const samples& values)
{
    const std::vector<float> powers =
        d_spectrum.of(values.data(), d_windows, d_spectrum.size() / 2);
    const auto bins = static_cast<double>(powers.size());
    const double total = std::accumulate(powers.begin(), powers.end(), 0.0);
    // A signal that fills the spectrum hides the noise there, but not in its envelope.
    const double share = noise_share_of(values);
    const double noise =
        std::min(lower_quartile(powers),
                 (share < largest_sure_noise_share ? share : 1) * total / bins);

    const auto unseen =
        static_cast<std::size_t>(std::max(bins / 2 - d_reach * d_bins_per_baud, 0.0));
    const float* const first = powers.data() + unseen;
    const float* const end = powers.data() + powers.size() - unseen;
    const double threshold =
        std::max(least_rise * noise, *std::max_element(first, end) / band_dynamic_range);
    const double to_samples = energy_of(values.data(), values.size()) /
                              (static_cast<double>(values.size()) * total);
    band found;
    for (const float* bin = first; bin != end; ++bin) {
        if (*bin > threshold && std::isfinite(to_samples)) {
            found.highest =
                (static_cast<double>(bin - powers.data()) - bins / 2) / d_bins_per_baud;
            found.lowest = found.power > 0 ? found.lowest : found.highest;
            found.power += (*bin - noise) * to_samples;
        }
    }
    d_bands.push_back(found);
    d_bands.keep_latest(look_behind + look_ahead + 1);
}

std::optional<strong_bands::band> strong_bands::at(stream_position place) const
{
    const band* const strongest =
        std::max_element(d_bands.data(d_bands.clamp(place - 1)),
                         d_bands.data(d_bands.clamp(place + 2)),
                         [](const band& a, const band& b) { return a.power < b.power; });
    band whole = *strongest;
    if (!(whole.power > 0)) {
        return std::nullopt;
    }
    const stream_position middle = place + (strongest - d_bands.data(place));
    for (const stream_position step : { -1, 1 }) {
        for (stream_position other = middle + step;
             d_bands.holds(other) &&
             d_bands[other].power * largest_fading > whole.power &&
             d_bands[other].power < whole.power * largest_fading;
             other += step) {
            whole.lowest = std::min(whole.lowest, d_bands[other].lowest);
            whole.highest = std::max(whole.highest, d_bands[other].highest);
        }
    }
    return whole;
}

} // namespace gr::gcd::radio
