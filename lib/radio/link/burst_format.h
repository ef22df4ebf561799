// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "radio/dsp/samples.h"

#include <cstdint>

namespace gr::gcd::radio {

//! Version 1 of the link's burst: a preamble, a codeword with pilots, a postamble.
struct burst_format {
    static constexpr std::size_t step = 4; //!< samples per symbol
    static constexpr std::size_t preamble = 256;
    static constexpr std::size_t postamble = 128;
    static constexpr std::size_t data_per_pilot = 16;
    static constexpr std::size_t gap = 64; //!< silent symbols after each burst
    //! In samples, to each side of the pulse's peak.
    static constexpr std::size_t pulse_half_width = 22;

    burst_format(std::size_t bits, std::size_t bits_in_a_symbol);

    //! Symbols, without the gap.
    std::size_t length() const { return known.size(); }
    //! The burst and its gap.
    void modulate(const std::uint8_t* codeword, samples& out) const;

    std::size_t code_bits;
    std::size_t bits_per_symbol;
    std::vector<std::size_t> data_at;
    std::vector<float> known; //!< the known symbols in their places, and 0 among the data
    std::vector<float> whitening; //!< without it, a file of zeros would be a bare carrier
};

//! The root-raised-cosine pulse of unit energy, peaking \p delay after its middle tap.
std::vector<float> pulse(std::size_t half_width, double delay = 0);

} // namespace gr::gcd::radio
