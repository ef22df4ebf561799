// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/link/preamble_finder.h"

#include <algorithm>
#include <array>
#include <cstring>

namespace gr::gcd::radio {
namespace {

constexpr std::size_t step = burst_format::step;
constexpr std::size_t symbols = burst_format::preamble;
//! In cycles per sample: the three filters' frequencies, which share the range of 1/8 to
//! each side about equally.
constexpr std::array<double, 3> centres{ -0.08, 0, 0.08 };

// Thresholds for the match of the signs and for the FFT's peak. Both statistics have a
// mean of 1 on noise, whatever its level. The first trades FFTs against missed bursts,
// and the second false bursts against missed ones. Tuned by trial.
constexpr float candidate_threshold = 7;
constexpr float preamble_threshold = 30;

using bytes = std::uint8_t __attribute__((vector_size(16)));
constexpr std::size_t counted_at_once = 4 * sizeof(bytes);

bytes bytes_at(const std::uint8_t* place)
{
    bytes loaded;
    std::memcpy(&loaded, place, sizeof loaded);
    return loaded;
}

} // namespace

preamble_finder::preamble_finder(const burst_format& format)
    : d_preamble(format.known.begin(), format.known.begin() + symbols),
      d_taps(pulse(samples_before)),
      d_spectrum(2 * symbols)
{
    for (std::size_t at = 0; at + 1 < symbols; ++at) {
        (d_preamble[at] == d_preamble[at + 1] ? d_keeps : d_reverses)
            .push_back(2 * step * at);
    }
}

void preamble_finder::search(const sample* first,
                             std::size_t count,
                             std::vector<preamble_match>& found)
{
    // On noise, each of the two agreements has a variance of (symbols - 1) / 4.
    constexpr auto threshold = static_cast<int>(candidate_threshold * (symbols - 1) / 2);
    const auto strength = [&](std::size_t start) {
        return d_agreements[2 * start] * d_agreements[2 * start] +
               d_agreements[2 * start + 1] * d_agreements[2 * start + 1];
    };
    for (const double centre : centres) {
        filter(first, count + samples_after - samples_before, centre);
        count_agreements(count + 1);
        for (std::size_t start = 0; start < count; ++start) {
            if (strength(start) > threshold && strength(start) >= strength(start + 1) &&
                (start == 0 || strength(start) > strength(start - 1))) {
                if (const std::optional<preamble_match> match = confirm(start, centre)) {
                    found.push_back(*match);
                }
            }
        }
    }
}

void preamble_finder::filter(const sample* first, std::size_t count, double centre)
{
    d_mixed.resize(count + 2 * samples_before);
    d_filtered.resize(count);
    mix(d_mixed.data(), first - samples_before, d_mixed.size(), -centre);
    std::array<float, samples_before + 1> taps{};
    std::copy_n(d_taps.begin() + samples_before, taps.size(), taps.begin());
    const auto* const in =
        reinterpret_cast<const float*>(d_mixed.data() + samples_before);
    auto* const out = reinterpret_cast<float*>(d_filtered.data());
    for (std::size_t at = 0; at < 2 * count; ++at) {
        const float* const middle = in + at;
        float sum = taps[0] * *middle;
        for (std::size_t tap = 1; tap <= samples_before; ++tap) {
            sum += taps[tap] * (*(middle - 2 * tap) + *(middle + 2 * tap));
        }
        out[at] = sum;
    }
}

void preamble_finder::count_agreements(std::size_t count)
{
    const std::size_t steps = d_filtered.size() - step;
    d_signs.resize(2 * steps);
    const sample* const filtered = d_filtered.data();
    std::uint8_t* const signs = d_signs.data();
    for (std::size_t at = 0; at < steps; ++at) {
        const sample turn = times(filtered[at + step], std::conj(filtered[at]));
        signs[2 * at] = turn.real() > 0 ? 1 : 0;
        signs[2 * at + 1] = turn.imag() > 0 ? 1 : 0;
    }

    // With 255 steps, the agreements less 128 just fit a byte.
    const auto bias = static_cast<std::uint8_t>(d_reverses.size() - symbols / 2);
    d_agreements.resize(2 * count + counted_at_once);
    for (std::size_t first = 0; first < 2 * count; first += counted_at_once) {
        std::array<bytes, counted_at_once / sizeof(bytes)> sums{};
        for (const std::size_t offset : d_keeps) {
            for (std::size_t part = 0; part < sums.size(); ++part) {
                sums[part] += bytes_at(signs + first + offset + part * sizeof(bytes));
            }
        }
        for (const std::size_t offset : d_reverses) {
            for (std::size_t part = 0; part < sums.size(); ++part) {
                sums[part] -= bytes_at(signs + first + offset + part * sizeof(bytes));
            }
        }
        for (bytes& sum : sums) {
            sum += bias;
        }
        std::memcpy(&d_agreements[first], sums.data(), counted_at_once);
    }
}

std::optional<preamble_match> preamble_finder::confirm(std::size_t start, double centre)
{
    std::array<sample, symbols> head{};
    for (std::size_t at = 0; at < symbols; ++at) {
        head[at] = d_filtered[start + step * at];
    }
    d_damper.damp_if_impulsive(head.data(), symbols);
    const float energy = energy_of(head.data(), symbols);
    const std::vector<float>& powers =
        d_spectrum.of(head.data(), d_preamble.data(), symbols);
    const std::size_t peak = index_of_largest(powers);
    if (powers[peak] <= preamble_threshold * energy) {
        return std::nullopt;
    }
    return preamble_match{ static_cast<stream_position>(start),
                           centre + d_spectrum.frequency_at(peak) / step,
                           powers[peak] };
}

} // namespace gr::gcd::radio
