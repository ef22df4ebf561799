// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/simulation/channel.h"

#include "core/catalog/code_spec.h"
#include "core/codes/interleavers.h"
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

channel::channel(const channel_model& model, const code& sent)
    : d_model(model), d_constellation(model.bits_per_symbol), d_order(sent.n())
{
    if (model.bits_per_symbol > 1 &&
        (model.kind == channel_kind::bsc || model.kind == channel_kind::bec)) {
        refuse("bsc and bec carry bits; a modulation needs awgn or rayleigh");
    }
    if (model.coherence == 0 ||
        (model.coherence > 1 && model.kind != channel_kind::rayleigh)) {
        refuse("the coherence is {} but must be 1, or more for rayleigh",
               model.coherence);
    }

    // A symbol's bits differ in reliability, which must not line up with a code's
    // structure.
    std::iota(d_order.begin(), d_order.end(), 0);
    if (d_constellation.bits_per_axis() > 1 && !has_step(sent.spec(), "interleaver")) {
        d_order = random_order(sent.n());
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
    const std::size_t width = d_constellation.bits_per_axis();
    const double gain = 2 / variance;
    // Of each axis of QAM, in deviations of the noise.
    const std::size_t axes =
        width == 1 ? 0 : round_up((n + width - 1) / width, vector_length);
    std::vector<float> values(axes);
    std::vector<float> units(axes);
    double fade = 1;
    std::size_t next_fade = d_model.kind == channel_kind::rayleigh ? 0 : n;
    for (std::size_t first = 0, axis = 0; first < n; first += width, ++axis) {
        if (first == next_fade) {
            fade = std::sqrt(power(source));
            next_fade += std::min(d_model.coherence, n) * d_model.bits_per_symbol;
        }
        if (width == 1) {
            llrs[first] = static_cast<float>(
                gain * fade * (fade * (2.0 * bits[first] - 1) + noise(source)));
            continue;
        }
        std::size_t label = 0;
        for (std::size_t at = first; at < first + width; ++at) {
            label = 2 * label + (at < n ? bits[d_order[at]] : source() >> 63);
        }
        values[axis] = static_cast<float>(
            (fade * d_constellation.levels()[label] + noise(source)) / noise.sigma());
        units[axis] = static_cast<float>(fade * d_constellation.unit() / noise.sigma());
    }
    std::vector<float> found(axes * width);
    d_constellation.demap(found.data(), values.data(), units.data(), axes);
    for (std::size_t at = 0; at < std::min(n, found.size()); ++at) {
        llrs[d_order[at]] = found[at];
    }
}

} // namespace gr::gcd
