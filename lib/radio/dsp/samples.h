// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/support/soft_values.h"

#include <complex>
#include <cstddef>
#include <vector>

// Small steps on complex samples. Frequencies are in cycles per sample.
namespace gr::gcd::radio {

using sample = std::complex<float>;
using samples = std::vector<sample>;

//! One SSE or NEON register. Compilers do not vectorise a float sum by themselves, since
//! that would change its rounding.
using four_floats = float __attribute__((vector_size(4 * sizeof(float))));

inline four_floats four_at(const void* values)
{
    four_floats loaded;
    __builtin_memcpy(&loaded, values, sizeof loaded);
    return loaded;
}

inline float sum_of(four_floats a) { return (a[0] + a[1]) + (a[2] + a[3]); }

constexpr double two_pi = 6.283185307179586;

inline double sinc(double angle) { return angle == 0 ? 1 : std::sin(angle) / angle; }

//! The product without the operator's care for infinities, so that loops vectorise.
inline sample times(sample a, sample b)
{
    return { a.real() * b.real() - a.imag() * b.imag(),
             a.real() * b.imag() + a.imag() * b.real() };
}

inline sample sanitised_sample(sample value)
{
    return { sanitised(value.real()), sanitised(value.imag()) };
}

inline float power_of(sample a) { return a.real() * a.real() + a.imag() * a.imag(); }

//! The sum of the powers of an even \p count of samples.
inline float energy_of(const sample* values, std::size_t count)
{
    four_floats sums{};
    for (std::size_t at = 0; at < count; at += 2) {
        sums += four_at(values + at) * four_at(values + at);
    }
    return sum_of(sums);
}

//! e^(2 pi j \p cycles).
sample phasor(double cycles);

//! Multiplies by a tone whose phase starts at \p cycles. \p out may be \p in.
void mix(sample* out,
         const sample* in,
         std::size_t count,
         double frequency,
         double cycles = 0);

//! Where the parabola through three neighbours peaks, relative to the middle one.
double peak_offset(double before, double middle, double after);

//! The index of the largest of \p values, several times as fast as std::max_element().
std::size_t index_of_largest(const std::vector<float>& values);

//! The index of the largest of at least three \p values, refined by that parabola.
double peak_of(const std::vector<float>& values);

} // namespace gr::gcd::radio
