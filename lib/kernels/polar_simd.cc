// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernels/kernel_set.h"

// Plain loops: the compiler vectorises them for each instruction set.
namespace gr::gcd::GCD_ISA {
namespace {

void f(float* out, const float* a, const float* b, std::size_t count)
{
    for (std::size_t i = 0; i < count; ++i) {
        const float smaller = a[i] < b[i] ? a[i] : b[i];
        const float negated_larger = -(a[i] > b[i] ? a[i] : b[i]);
        out[i] = smaller > negated_larger ? smaller : negated_larger;
    }
}

void g(float* out, const float* a, const float* b, const float* signs, std::size_t count)
{
    for (std::size_t i = 0; i < count; ++i) {
        out[i] = signs[i] * a[i] + b[i];
    }
}

void combine(float* out, const float* a, const float* b, std::size_t count)
{
    for (std::size_t i = 0; i < count; ++i) {
        out[i] = a[i] * b[i];
    }
}

} // namespace

extern const polar_kernels polar{ f, g, combine };

} // namespace gr::gcd::GCD_ISA
