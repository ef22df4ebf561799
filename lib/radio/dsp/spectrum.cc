// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/dsp/spectrum.h"

#include <algorithm>
#include <cfloat>
#include <functional>

namespace gr::gcd::radio {
namespace {

void butterflies(float* __restrict a_real,
                 float* __restrict a_imaginary,
                 float* __restrict b_real,
                 float* __restrict b_imaginary,
                 const float* cosines,
                 const float* sines,
                 std::size_t count)
{
    for (std::size_t at = 0; at < count; ++at) {
        const sample turned =
            times({ b_real[at], b_imaginary[at] }, { cosines[at], sines[at] });
        b_real[at] = a_real[at] - turned.real();
        b_imaginary[at] = a_imaginary[at] - turned.imag();
        a_real[at] += turned.real();
        a_imaginary[at] += turned.imag();
    }
}

} // namespace

spectrum::spectrum(std::size_t size)
    : d_reversed(size),
      d_weighted(size),
      d_cosines(size),
      d_sines(size),
      d_real(size),
      d_imaginary(size),
      d_powers(size)
{
    for (std::size_t half = 1; half < size; half *= 2) {
        for (std::size_t at = 0; at < half; ++at) {
            d_reversed[half + at] = d_reversed[at] + size / (2 * half);
            const sample factor =
                phasor(-0.5 * static_cast<double>(at) / static_cast<double>(half));
            d_cosines[half + at] = factor.real();
            d_sines[half + at] = factor.imag();
        }
    }
}

const std::vector<float>&
spectrum::of(const sample* in, const float* weights, std::size_t count)
{
    const std::size_t size = d_powers.size();
    float* const real = d_real.data();
    float* const imaginary = d_imaginary.data();
    std::transform(in, in + count, weights, d_weighted.begin(), std::multiplies<>());
    std::fill(d_weighted.data() + count, d_weighted.data() + size, 0);
    const auto input = [&](std::size_t at) { return d_weighted[d_reversed[at]]; };
    // The first two stages need no multiplication.
    for (std::size_t at = 0; at < size; at += 4) {
        const sample even = input(at) + input(at + 1);
        const sample odd = input(at) - input(at + 1);
        const sample sum = input(at + 2) + input(at + 3);
        const sample difference = input(at + 2) - input(at + 3);
        const sample turned(difference.imag(), -difference.real());
        std::size_t place = at;
        for (const sample value :
             { even + sum, odd + turned, even - sum, odd - turned }) {
            real[place] = value.real();
            imaginary[place++] = value.imag();
        }
    }
    for (std::size_t half = 4; half < size; half *= 2) {
        for (std::size_t at = 0; at < size; at += 2 * half) {
            butterflies(real + at,
                        imaginary + at,
                        real + at + half,
                        imaginary + at + half,
                        &d_cosines[half],
                        &d_sines[half],
                        half);
        }
    }
    for (std::size_t bin = 0; bin < size; ++bin) {
        d_powers[bin] = power_of({ real[bin], imaginary[bin] });
    }
    return d_powers;
}

double spectrum::frequency_at(std::size_t bin) const
{
    const std::size_t size = d_powers.size();
    const auto level = [&](std::size_t at) {
        return std::log(d_powers[at % size] + FLT_MIN);
    };
    const double frequency =
        (static_cast<double>(bin) +
         peak_offset(level(bin + size - 1), level(bin), level(bin + 1))) /
        static_cast<double>(size);
    return frequency - std::round(frequency);
}

} // namespace gr::gcd::radio
