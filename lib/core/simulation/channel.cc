// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/simulation/channel.h"

#include "core/decoding/soft_output.h"
#include "core/support/errors.h"
#include "core/support/numbers.h"

// Boost's distributions, unlike the standard library's, draw alike on every platform.
#include <boost/random/exponential_distribution.hpp>
#include <boost/random/normal_distribution.hpp>
#include <boost/random/uniform_01.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gr::gcd {

channel::channel(const channel_model& model, std::size_t n)
    : d_model(model), d_bits_per_axis((model.bits_per_symbol + 1) / 2), d_order(n)
{
    const std::size_t bits = model.bits_per_symbol;
    if (bits == 0 || bits > 8 || (bits > 1 && bits % 2 == 1)) {
        refuse("a symbol has {} bits but must have 1, 2, 4, 6 or 8", bits);
    }
    if (bits > 1 &&
        (model.kind == channel_kind::bsc || model.kind == channel_kind::bec)) {
        refuse("bsc and bec carry bits; a modulation needs awgn or rayleigh");
    }
    if (model.coherence == 0 ||
        (model.coherence > 1 && model.kind != channel_kind::rayleigh)) {
        refuse("the coherence is {} but must be 1, or more for rayleigh",
               model.coherence);
    }

    const std::size_t count = std::size_t{ 1 } << d_bits_per_axis;
    const double spacing = std::sqrt(3 / static_cast<double>(count * count - 1));
    d_levels.resize(count);
    for (std::size_t rank = 0; rank < count; ++rank) {
        d_levels[rank ^ rank >> 1] =
            spacing * (static_cast<double>(2 * rank + 1) - static_cast<double>(count));
    }
    // A symbol's bits differ in reliability, which must not line up with a code's
    // structure.
    std::iota(d_order.begin(), d_order.end(), 0);
    for (std::size_t at = 1; d_bits_per_axis > 1 && at < n; ++at) {
        std::swap(d_order[at], d_order[hashed(at) % (at + 1)]);
    }
}

void channel::check(double noise_level) const
{
    const channel_kind kind = d_model.kind;
    if (kind == channel_kind::bsc && !(noise_level >= 0 && noise_level <= 0.5)) {
        refuse("the probability of a flip is {} but must be from 0 to 0.5", noise_level);
    }
    if (kind == channel_kind::bec && !(noise_level >= 0 && noise_level <= 1)) {
        refuse("the probability of an erasure is {} but must be from 0 to 1",
               noise_level);
    }
    if ((kind == channel_kind::awgn || kind == channel_kind::rayleigh) &&
        !(noise_level > 0 && std::isfinite(noise_level))) {
        refuse("the noise variance is {} but must be finite and above 0", noise_level);
    }
}

void channel::transmit(double noise_level,
                       const std::uint8_t* bits,
                       std::mt19937_64& source,
                       float* llrs) const
{
    if (d_model.kind == channel_kind::awgn || d_model.kind == channel_kind::rayleigh) {
        return transmit_symbols(noise_level, bits, source, llrs);
    }
    boost::random::uniform_01<double> chance;
    const bool flips = d_model.kind == channel_kind::bsc;
    const double size = flips ? std::log((1 - noise_level) / noise_level) : HUGE_VAL;
    for (std::size_t at = 0; at < d_order.size(); ++at) {
        const double llr = bits[at] != 0 ? size : -size;
        const double if_struck = flips ? -llr : 0;
        llrs[at] = static_cast<float>(chance(source) < noise_level ? if_struck : llr);
    }
}

void channel::transmit_symbols(double variance,
                               const std::uint8_t* bits,
                               std::mt19937_64& source,
                               float* llrs) const
{
    boost::random::normal_distribution<double> noise(0, std::sqrt(variance));
    boost::random::exponential_distribution<double> power;
    const std::size_t n = d_order.size();
    const double gain = 2 / variance;
    double fade = 1;
    std::size_t next_fade = d_model.kind == channel_kind::rayleigh ? 0 : n;
    for (std::size_t first = 0; first < n; first += d_bits_per_axis) {
        if (first == next_fade) {
            fade = std::sqrt(power(source));
            next_fade += std::min(d_model.coherence, n) * d_model.bits_per_symbol;
        }
        if (d_bits_per_axis == 1) {
            llrs[first] = static_cast<float>(
                gain * fade * (fade * (2.0 * bits[first] - 1) + noise(source)));
            continue;
        }
        std::size_t label = 0;
        for (std::size_t at = first; at < first + d_bits_per_axis; ++at) {
            label = 2 * label + (at < n ? bits[d_order[at]] : source() >> 63);
        }
        const std::array<double, 4> found =
            demodulate(fade * d_levels[label] + noise(source), fade, variance);
        for (std::size_t at = first; at < std::min(first + d_bits_per_axis, n); ++at) {
            llrs[d_order[at]] = static_cast<float>(found.at(at - first));
        }
    }
}

std::array<double, 4>
channel::demodulate(double received, double fade, double variance) const
{
    std::array<std::array<probability_sum, 2>, 4> sides{};
    for (std::size_t label = 0; label < d_levels.size(); ++label) {
        const double miss = received - fade * d_levels[label];
        for (std::size_t bit = 0; bit < d_bits_per_axis; ++bit) {
            sides.at(bit)
                .at((label >> (d_bits_per_axis - 1 - bit)) & 1U)
                .add(miss * miss / (2 * variance));
        }
    }
    std::array<double, 4> llrs{};
    for (std::size_t bit = 0; bit < d_bits_per_axis; ++bit) {
        llrs.at(bit) = sides.at(bit)[0].cost() - sides.at(bit)[1].cost();
    }
    return llrs;
}

} // namespace gr::gcd
