// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/kernels/float_vector.h"
#include "radio/kernels/pulse_kernels.h"

namespace gr::gcd::radio::GCD_ISA {

using namespace gcd::GCD_ISA;

namespace {

// One register of starts, so that all their sums stay in registers on every set.
using starts = lanes<float, register_bytes / sizeof(float)>;

void correlate(float* likeness,
               const float* values,
               std::size_t count,
               const float* shapes,
               std::size_t taps)
{
    const starts zero = starts::all(0);
    for (std::size_t first = 0; first < count; first += starts::width) {
        starts products[shapes_at_once] = { zero, zero, zero, zero };
        starts sum = zero;
        starts energy = zero;
        for (std::size_t tap = 0; tap < taps; ++tap) {
            const starts next = starts::load(values + first + tap);
            for (std::size_t shape = 0; shape < shapes_at_once; ++shape) {
                products[shape] =
                    products[shape] + next * shapes[tap * shapes_at_once + shape];
            }
            sum = sum + next;
            energy = energy + next * next;
        }
        starts best = zero;
        for (const starts& product : products) {
            best = max(product, best);
        }
        // Rounding must not make a steady carrier look like anything.
        const starts spread =
            energy * 1.001F - sum * sum * (1 / static_cast<float>(taps)) + __FLT_MIN__;
        each([](auto a, auto b) { return a * a / b; }, best, spread)
            .store(likeness + first);
    }
}

void mark_peaks(std::uint64_t* peaks, const float* values, std::size_t count, float least)
{
    for (std::size_t at = 0; at < count; at += vector_length) {
        const floats middle = floats::load(values + at + 1);
        const floats before = max(floats::load(values + at), floats::all(least));
        const std::uint64_t marks = lanes_below(before, middle) &
                                    ~lanes_below(middle, floats::load(values + at + 2));
        peaks[at / 64] = (at % 64 == 0 ? 0 : peaks[at / 64]) | marks << (at % 64);
    }
}

} // namespace

extern const pulse_kernels pulse{ correlate, mark_peaks };

} // namespace gr::gcd::radio::GCD_ISA
