// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/dsp/spike_canceller.h"

#include "radio/dsp/envelope.h"

#include <algorithm>
#include <cmath>

namespace gr::gcd::radio {
namespace {

//! Subtracting may roughen the envelope so much by chance, where there is only noise.
constexpr double most_roughening = 1.25;

} // namespace

void spike_canceller::clean(sample* values, std::size_t count)
{
    if (d_tone.size() != count) {
        d_tone.assign(count, 1);
        mix(d_tone.data(), d_tone.data(), count, d_frequency);
        d_cleaned.resize(count);
    }
    learn(values, count);
    for (std::size_t at = 0; at < count; ++at) {
        d_cleaned[at] = values[at] - times(d_amplitude, d_tone[at]);
    }
    // The first test suits a weak signal, and the second one that starts or ends here.
    const envelope_powers before = envelope_of(values, count);
    const envelope_powers after = envelope_of(d_cleaned.data(), count);
    if (after.noise <= most_roughening * before.noise &&
        after.variance <= most_roughening * before.variance) {
        std::copy_n(d_cleaned.data(), count, values);
    }
}

void spike_canceller::learn(const sample* values, std::size_t count)
{
    const std::complex<double> start = std::polar(1.0, two_pi * d_cycles);
    d_cycles = std::remainder(d_cycles + d_frequency * static_cast<double>(count), 1);
    std::complex<double> sum;
    double energy = 0;
    for (std::size_t at = 0; at < count; ++at) {
        sum += times(values[at], std::conj(d_tone[at]));
        energy += power_of(values[at]);
    }
    // Padding with zeros tells nothing, though it is the quietest of all.
    const std::complex<double> mean = sum / static_cast<double>(count);
    const double power = energy / static_cast<double>(count);
    const double rest = std::max(power - std::norm(mean), 1e-6 * power);
    d_segments.push_back({ mean * std::conj(start), power > 0 ? 1 / (rest * rest) : 0 });

    std::complex<double> weighted;
    double weights = 0;
    for (const segment& each : d_segments) {
        weighted += each.weight * each.mean;
        weights += each.weight;
    }
    d_amplitude = weights > 0 ? sample(weighted / weights * start) : 0;
}

} // namespace gr::gcd::radio
