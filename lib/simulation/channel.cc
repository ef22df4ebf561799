// SPDX-License-Identifier: GPL-3.0-or-later
#include "simulation/channel.h"

#include "codes/errors.h"

// Boost's distributions, unlike the standard library's, draw alike on every platform.
#include <boost/random/exponential_distribution.hpp>
#include <boost/random/normal_distribution.hpp>
#include <boost/random/uniform_01.hpp>

#include <cmath>

namespace gr::gcd {

void check_noise_level(channel_kind channel, double noise_level)
{
    if (channel == channel_kind::bsc && !(noise_level >= 0 && noise_level <= 0.5)) {
        refuse(
            "the probability of a flip is ", noise_level, " but must be from 0 to 0.5");
    }
    if (channel == channel_kind::bec && !(noise_level >= 0 && noise_level <= 1)) {
        refuse(
            "the probability of an erasure is ", noise_level, " but must be from 0 to 1");
    }
    if ((channel == channel_kind::awgn || channel == channel_kind::rayleigh) &&
        !(noise_level > 0 && std::isfinite(noise_level))) {
        refuse("the noise variance is ", noise_level, " but must be finite and above 0");
    }
}

void transmit(channel_kind channel,
              double noise_level,
              const std::uint8_t* bits,
              std::size_t count,
              std::mt19937_64& source,
              float* llrs)
{
    const auto for_each_symbol = [&](auto receive) {
        for (std::size_t at = 0; at < count; ++at) {
            llrs[at] = static_cast<float>(receive(2.0 * bits[at] - 1));
        }
    };
    boost::random::normal_distribution<double> noise(0, std::sqrt(noise_level));
    boost::random::exponential_distribution<double> power;
    boost::random::uniform_01<double> chance;
    const double gain = 2 / noise_level;
    const double flip_llr = std::log((1 - noise_level) / noise_level);

    switch (channel) {
    case channel_kind::awgn:
        return for_each_symbol(
            [&](double symbol) { return gain * (symbol + noise(source)); });
    case channel_kind::rayleigh:
        return for_each_symbol([&](double symbol) {
            const double fade = std::sqrt(power(source));
            return gain * fade * (fade * symbol + noise(source));
        });
    case channel_kind::bsc:
        return for_each_symbol([&](double symbol) {
            return flip_llr * (chance(source) < noise_level ? -symbol : symbol);
        });
    case channel_kind::bec:
        return for_each_symbol([&](double symbol) {
            return chance(source) < noise_level ? 0 : symbol * HUGE_VAL;
        });
    }
}

} // namespace gr::gcd
