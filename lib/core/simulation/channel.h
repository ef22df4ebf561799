// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/gcd/simulation.h>

#include <array>
#include <cstddef>
#include <cstdint>
#include <random>
#include <vector>

namespace gr::gcd {

//! Modulator, noise and demodulator for frames of one length.
class channel
{
public:
    //! Refuses a \p model that makes no sense.
    channel(const channel_model& model, std::size_t n);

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
    //! The exact LLR of each bit of one axis, the first in the label's highest place.
    std::array<double, 4> demodulate(double received, double fade, double variance) const;

    channel_model d_model;
    std::size_t d_bits_per_axis;
    std::vector<double> d_levels;       //!< by label
    std::vector<std::uint32_t> d_order; //!< the frame's positions, as they are sent
};

} // namespace gr::gcd
