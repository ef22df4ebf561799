// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/gcd/simulation.h>

#include <cstddef>
#include <cstdint>
#include <random>

namespace gr::gcd {

//! Refuses a noise level that the channel cannot have.
void check_noise_level(channel_kind channel, double noise_level);

//! LLRs, positive for bit 1. Stored results rely on the order of the random draws.
void transmit(channel_kind channel,
              double noise_level,
              const std::uint8_t* bits,
              std::size_t count,
              std::mt19937_64& source,
              float* llrs);

} // namespace gr::gcd
