// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/kernels/volk_polar.h"

#include <volk/volk.h>

#include <algorithm>
#include <array>

namespace gr::gcd::volk_polar {

// f(a, b) = max(min(a, b), -max(a, b)), a cache-sized piece at a time.
void f(float* out, const float* a, const float* b, std::size_t count)
{
    alignas(64) std::array<float, 1024> larger;
    for (std::size_t at = 0; at < count; at += larger.size()) {
        const auto piece = static_cast<unsigned>(std::min(larger.size(), count - at));
        volk_32f_x2_max_32f(larger.data(), a + at, b + at, piece);
        volk_32f_s32f_multiply_32f(larger.data(), larger.data(), -1.0F, piece);
        volk_32f_x2_min_32f(out + at, a + at, b + at, piece);
        volk_32f_x2_max_32f(out + at, out + at, larger.data(), piece);
    }
}

void g(float* out, const float* a, const float* b, const float* signs, std::size_t count)
{
    volk_32f_x2_multiply_32f(out, a, signs, static_cast<unsigned>(count));
    volk_32f_x2_add_32f(out, out, b, static_cast<unsigned>(count));
}

void combine(float* out, const float* a, const float* b, std::size_t count)
{
    volk_32f_x2_multiply_32f(out, a, b, static_cast<unsigned>(count));
}

} // namespace gr::gcd::volk_polar
