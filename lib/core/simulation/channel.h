// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/simulation/constellation.h"

#include <gnuradio/gcd/simulation.h>

#include <cstddef>
#include <cstdint>
#include <random>
#include <vector>

namespace gr::gcd {

//! Modulator, noise and demodulator for frames of one code.
class channel
{
public:
    //! Refuses a \p model that makes no sense.
    channel(const channel_model& model, const code& sent);

    //! Refuses a noise level that the channel cannot have.
    void check(double noise_level) const;
    //! LLRs, positive for bit 1. Stored results rely on the order of the random draws.
    void transmit(double noise_level,
                  const std::uint8_t* bits,
                  std::mt19937_64& source,
                  float* llrs) const;

private:
    void transmit_symbols(double variance,
                          const std::uint8_t* bits,
                          std::mt19937_64& source,
                          float* llrs) const;

    channel_model d_model;
    constellation d_constellation;
    std::vector<std::uint32_t> d_order; //!< the frame's positions, as they are sent
};

} // namespace gr::gcd
