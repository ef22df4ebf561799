// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/demodulation/burst_spotter.h"

#include "core/support/numbers.h"
#include "radio/dsp/median.h"

#include <cfloat>
#include <cmath>
#include <utility>

namespace gr::gcd::radio {
namespace {

//! In Hz. With the FFT's size a power of two, one spectrum then takes about 1 to 2 ms.
constexpr double widest_bin = 1000;
//! At low sample rates the FFT keeps this many bins, so that their median is still noise.
constexpr std::size_t fewest_spotter_bins = 16;

//! The share of a channel's bandwidth that holds most of a signal's power.
constexpr double occupied_share = 0.6;
//! Strength is the mean over a band of ln(power / noise). Noise has 0 with a standard
//! deviation of 0.15, and a frame that can just be decoded has about 2.
constexpr float least_strength = 1;
//! About five seconds. A signal that stays longer, such as a spur, becomes background.
constexpr float background_segments = 500;

} // namespace

std::size_t burst_spotter::window_length_at(double sample_rate)
{
    return next_power_of_two(std::max<std::size_t>(
        static_cast<std::size_t>(sample_rate / widest_bin), fewest_spotter_bins));
}

burst_spotter::burst_spotter(double bin_width,
                             double center,
                             double range,
                             double bandwidth)
    : d_bin_width(bin_width), d_center(center), d_range(range), d_bandwidth(bandwidth)
{
}

std::optional<burst_spotter::burst> burst_spotter::take(const std::vector<float>& powers)
{
    const auto half = static_cast<std::ptrdiff_t>(powers.size() / 2);
    const auto bin_at = [&](double frequency) {
        return std::clamp<std::ptrdiff_t>(
            std::lround(frequency / d_bin_width), -half, half - 1);
    };
    const double half_width = d_range + d_bandwidth / 2;
    d_lowest_bin = bin_at(d_center - half_width);
    const std::vector<float> near(powers.begin() + half + d_lowest_bin,
                                  powers.begin() + half + bin_at(d_center + half_width) +
                                      1);
    const float floor = median(near) + FLT_MIN;
    const std::optional<std::size_t> middle = strongest(near, floor);

    const auto is_same_signal = [&] {
        const double moved = static_cast<double>(*middle) - static_cast<double>(d_middle);
        return std::abs(moved) * d_bin_width < d_bandwidth / 2;
    };
    const std::optional<burst> ended = middle && is_same_signal() ? std::nullopt : cut();
    ++d_segments;
    if (!middle) {
        d_first = d_segments;
        return ended;
    }
    d_middle = *middle;
    d_energy.resize(near.size());
    for (std::size_t bin = 0; bin < near.size(); ++bin) {
        const double distance = static_cast<double>(bin) - static_cast<double>(*middle);
        if (std::abs(distance) * d_bin_width <= d_bandwidth / 2) {
            d_energy[bin] += std::max(near[bin] - floor, 0.F);
        }
    }
    return ended;
}

std::optional<burst_spotter::burst> burst_spotter::cut()
{
    double energy = 0;
    double moment = 0;
    for (std::size_t bin = 0; bin < d_energy.size(); ++bin) {
        energy += d_energy[bin];
        moment += d_energy[bin] * static_cast<double>(bin);
    }
    d_energy.clear();
    const stream_position first = std::exchange(d_first, d_segments);
    if (energy == 0) {
        return std::nullopt;
    }
    // The spectrum's center of gravity is the mean frequency, whatever the modulation.
    return burst{ first,
                  (static_cast<double>(d_lowest_bin) + moment / energy) * d_bin_width };
}

std::optional<std::size_t> burst_spotter::strongest(const std::vector<float>& powers,
                                                    float floor)
{
    // Logarithms keep a narrow spur from outweighing a signal.
    const float noise = std::log(floor);
    d_background.resize(powers.size());
    std::vector<float> sums{ 0 };
    for (std::size_t bin = 0; bin < powers.size(); ++bin) {
        const float over_noise = std::log(powers[bin] + FLT_MIN) - noise;
        sums.push_back(sums.back() + over_noise - std::max(d_background[bin], 0.F));
        d_background[bin] += (over_noise - d_background[bin]) / background_segments;
    }
    const auto width =
        static_cast<std::size_t>(occupied_share * d_bandwidth / d_bin_width) + 1;
    std::optional<std::size_t> middle;
    float most = least_strength * static_cast<float>(width);
    for (std::size_t first = 0; first + width < sums.size(); ++first) {
        if (sums[first + width] - sums[first] > most) {
            most = sums[first + width] - sums[first];
            middle = first + width / 2;
        }
    }
    return middle;
}

} // namespace gr::gcd::radio
