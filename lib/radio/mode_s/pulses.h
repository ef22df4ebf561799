// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "radio/dsp/bit_chain.h"

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

// Mode S is made of chips of half a microsecond. The preamble has 16 of them. After it, a
// 1 is a pulse and a gap, and a 0 is a gap and a pulse.
namespace gr::gcd::radio {

constexpr double chip_rate = 2e6;
constexpr std::size_t preamble_chips = 16;
constexpr std::array<std::size_t, 4> preamble_pulses{ 0, 2, 7, 9 };
constexpr std::size_t short_frame_bits = 56;
constexpr std::size_t long_frame_bits = 112;

//! A pulse of height 1 behind a receiver's filter, \p chips after its middle.
double pulse_at(double chips);

/*!
 * \brief Fits one frame's level, timing, pulse width and noise, and weighs its bits.
 *
 * The samples are modelled as a floor plus, for each pulse, a mix of the usual shape and
 * its first two derivatives. The fit alternates between least squares for the mix and
 * decisions on the bits.
 */
class pulse_fit
{
public:
    //! The three shapes, and the floor.
    using terms = std::array<float, 4>;

    explicit pulse_fit(double samples_per_chip) : d_samples_per_chip(samples_per_chip) {}

    std::size_t samples_for(std::size_t bits) const;

    //! \p envelope begins \p start_offset samples, from 0 to 1, before the preamble.
    //! Returns false if the bits are too faint for any further fit to be of use.
    bool start(const float* envelope, double start_offset);
    //! Fits again to a frame of this many \p bits.
    const bit_chain& refine(std::size_t bits);

    //! The fitted height of the pulses.
    double height() const { return d_mix[0]; }
    //! In samples: how much later the frame starts than start() was told.
    double delay() const { return -d_mix[1] / d_mix[0] * d_samples_per_chip; }

private:
    void fit_mix(std::size_t count);
    void weigh_bits(std::size_t bits);

    const double d_samples_per_chip;
    const float* d_envelope = nullptr;
    //! Each sample's position, in fractions of a chip. The whole part is the index of the
    //! first chip that affects the sample.
    std::vector<std::uint32_t> d_places;
    std::vector<std::uint8_t> d_chips; //!< their heights, after two silent chips
    terms d_mix{};
    double d_variance = 1;
    bit_chain d_chain;
};

} // namespace gr::gcd::radio
