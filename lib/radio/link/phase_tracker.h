// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "radio/link/burst_format.h"

namespace gr::gcd::radio {

/*!
 * \brief Turns a burst's symbols into LLRs, by following the carrier's phase.
 *
 * The known symbols fix the phase with no ambiguity; the data then help to follow it.
 */
class phase_tracker
{
public:
    //! The number of tracking speeds. The first loses least on a steady carrier, and the
    //! last follows one with much phase noise.
    static constexpr std::size_t paces = 3;

    explicit phase_tracker(const burst_format& format) : d_format(format) {}

    //! Writes the codeword's \p llrs, positive for bit 1, and returns Es/N0 in dB.
    double run(const samples& symbols, std::size_t pace, float* llrs);

private:
    void derotate(const samples& symbols, float memory);
    float compute_half_llrs();
    void update_expected_symbols();

    const burst_format& d_format;
    samples d_expected; //!< the known symbols, and each other one's mean given its LLRs
    samples d_carrier;
    samples d_aligned;
    std::vector<float> d_half_llrs; //!< half of each whitened bit's LLR
};

} // namespace gr::gcd::radio
