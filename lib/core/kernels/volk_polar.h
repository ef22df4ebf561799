// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>

// Successive cancellation in floats, on stock VOLK kernels. Partial sums are signs: +1
// for bit 0 and -1 for bit 1.
namespace gr::gcd::volk_polar {

//! sign(a) * sign(b) * min(|a|, |b|)
void f(float* out, const float* a, const float* b, std::size_t count);
//! signs * a + b
void g(float* out, const float* a, const float* b, const float* signs, std::size_t count);
//! Re-encoding: a ^ b, which for signs is a product. \p out may be \p a.
void combine(float* out, const float* a, const float* b, std::size_t count);

} // namespace gr::gcd::volk_polar
