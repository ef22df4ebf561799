// SPDX-License-Identifier: GPL-3.0-or-later
#include "demodulation/fm_discriminator.h"

#include <algorithm>
#include <cmath>

namespace gr::gcd::radio {
namespace {

constexpr double usual_audio_rate = 48e3;
//! In periods of the bandwidth. The filter's edges then take a fifth of it each.
constexpr double filter_reach = 6;

//! A sinc under Hamming's window.
double channel_response(double distance)
{
    const double angle = two_pi / 2 * filter_reach * distance;
    return (0.54 + 0.46 * std::cos(two_pi / 2 * distance)) *
           (angle == 0 ? 1 : std::sin(angle) / angle);
}

} // namespace

fm_discriminator::fm_discriminator(double sample_rate, double bandwidth, double tuning)
    : d_sample_rate(sample_rate),
      d_audio_rate(std::max(usual_audio_rate, 2 * bandwidth)),
      d_reach(filter_reach * sample_rate / bandwidth),
      d_tuning(tuning),
      d_in_phase(sample_rate / d_audio_rate, d_reach, channel_response),
      d_quadrature(d_in_phase)
{
}

void fm_discriminator::feed(const sample* in,
                            std::size_t count,
                            std::vector<float>& audio)
{
    const double frequency = -d_tuning / d_sample_rate;
    samples mixed(count);
    mix(mixed.data(), in, count, frequency, d_cycles);
    d_cycles = std::remainder(d_cycles + frequency * static_cast<double>(count), 1);

    std::vector<float> part(count);
    std::vector<float> real;
    std::vector<float> imaginary;
    std::transform(
        mixed.begin(), mixed.end(), part.begin(), [](sample x) { return x.real(); });
    d_in_phase.feed(part.data(), count, real);
    std::transform(
        mixed.begin(), mixed.end(), part.begin(), [](sample x) { return x.imag(); });
    d_quadrature.feed(part.data(), count, imaginary);

    const auto hertz_per_radian = static_cast<float>(d_audio_rate / two_pi);
    for (std::size_t at = 0; at < real.size(); ++at) {
        const sample latest(real[at], imaginary[at]);
        audio.push_back(hertz_per_radian *
                        std::arg(times(latest, std::conj(d_previous))));
        d_previous = latest;
    }
}

void fm_discriminator::finish(std::vector<float>& audio)
{
    const samples silence(static_cast<std::size_t>(std::ceil(d_reach)));
    feed(silence.data(), silence.size(), audio);
}

} // namespace gr::gcd::radio
