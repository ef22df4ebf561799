// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/dsp/samples.h"

#include <volk/volk.h>

#include <algorithm>
#include <array>

namespace gr::gcd::radio {

sample phasor(double cycles)
{
    return std::polar(1.0F, static_cast<float>(two_pi * (cycles - std::floor(cycles))));
}

void mix(
    sample* out, const sample* in, std::size_t count, double frequency, double cycles)
{
    // Each piece starts from an exact phase, so that rounding cannot add up.
    std::array<sample, 128> piece{ 1.0F };
    for (std::size_t done = 1; done < piece.size(); done *= 2) {
        const sample step = phasor(frequency * static_cast<double>(done));
        for (std::size_t at = 0; at < done; ++at) {
            piece[done + at] = times(piece[at], step);
        }
    }
    for (std::size_t first = 0; first < count; first += piece.size()) {
        const std::size_t size = std::min(piece.size(), count - first);
        const sample start = phasor(cycles + frequency * static_cast<double>(first));
        volk_32fc_x2_multiply_32fc(out + first, in + first, piece.data(), size);
        for (std::size_t at = first; at < first + size; ++at) {
            out[at] = times(out[at], start);
        }
    }
}

double peak_offset(double before, double middle, double after)
{
    const double bend = before - 2 * middle + after;
    return bend < 0 ? std::clamp((before - after) / (2 * bend), -1.0, 1.0) : 0;
}

std::size_t index_of_largest(const std::vector<float>& values)
{
    std::uint32_t index = 0;
    volk_32f_index_max_32u(&index, values.data(), values.size());
    return index;
}

double peak_of(const std::vector<float>& values)
{
    const auto top = std::max_element(values.begin() + 1, values.end() - 1);
    return static_cast<double>(top - values.begin()) +
           peak_offset(top[-1], top[0], top[1]);
}

} // namespace gr::gcd::radio
