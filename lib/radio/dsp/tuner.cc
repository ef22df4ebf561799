// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/dsp/tuner.h"

#include <volk/volk.h>

#include <cmath>

namespace gr::gcd::radio {
namespace {

//! The filter's half-width, in units of 1 / bandwidth. A longer one has steeper edges.
constexpr double filter_periods = 6;

//! A sinc under Hamming's window.
double channel_response(double distance)
{
    const double angle = two_pi / 2 * filter_periods * distance;
    return (0.54 + 0.46 * std::cos(two_pi / 2 * distance)) * sinc(angle);
}

} // namespace

tuner::tuner(double sample_rate, double output_rate, double bandwidth, double tuning)
    : d_sample_rate(sample_rate),
      d_half_length(filter_periods * sample_rate / bandwidth),
      d_tuning(tuning),
      d_in_phase(sample_rate / output_rate, d_half_length, channel_response),
      d_quadrature(d_in_phase)
{
}

samples tuner::feed(const sample* in, std::size_t count)
{
    const double frequency = -d_tuning / d_sample_rate;
    samples mixed(count);
    mix(mixed.data(), in, count, frequency, d_cycles);
    d_cycles = std::remainder(d_cycles + frequency * static_cast<double>(count), 1);

    std::vector<float> in_phase(count);
    std::vector<float> quadrature(count);
    volk_32fc_deinterleave_32f_x2(
        in_phase.data(), quadrature.data(), mixed.data(), count);
    std::vector<float> real;
    std::vector<float> imaginary;
    d_in_phase.feed(in_phase.data(), count, real);
    d_quadrature.feed(quadrature.data(), count, imaginary);
    mixed.resize(real.size());
    volk_32f_x2_interleave_32fc(mixed.data(), real.data(), imaginary.data(), real.size());
    return mixed;
}

samples tuner::finish()
{
    const samples silence(static_cast<std::size_t>(std::ceil(d_half_length)));
    return feed(silence.data(), silence.size());
}

} // namespace gr::gcd::radio
