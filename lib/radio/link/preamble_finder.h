// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/support/stream_window.h"
#include "radio/dsp/pulse_damper.h"
#include "radio/dsp/spectrum.h"
#include "radio/link/burst_format.h"

#include <optional>

namespace gr::gcd::radio {

struct preamble_match {
    stream_position start; //!< the sample at which the first symbol peaks
    double frequency;
    float power;
};

/*!
 * \brief Finds preambles at any level, and at offsets of up to 1/8 of the sample rate.
 *
 * A frequency offset rotates all the phase steps between symbols alike, so their signs
 * are matched first, behind three filters at different frequencies. An FFT then confirms.
 */
class preamble_finder
{
public:
    //! The samples that must exist before the first start, and after the last. The 64
    //! are spare, since agreements are counted for many starts at once.
    static constexpr std::size_t samples_before = 6;
    static constexpr std::size_t samples_after =
        burst_format::step * burst_format::preamble + samples_before + 64;

    explicit preamble_finder(const burst_format& format);

    //! Tries \p count starts from \p first on. A preamble may match at
    //! several adjacent ones.
    void
    search(const sample* first, std::size_t count, std::vector<preamble_match>& found);

private:
    void filter(const sample* first, std::size_t count, double centre);
    void count_agreements(std::size_t count);
    std::optional<preamble_match> confirm(std::size_t start, double centre);

    std::vector<float> d_preamble;
    std::vector<float> d_taps;
    std::vector<std::size_t> d_keeps; //!< where, in d_signs, the next symbol is the same
    std::vector<std::size_t> d_reverses; //!< and where it is the opposite
    pulse_damper d_damper;
    spectrum d_spectrum;

    samples d_mixed;
    samples d_filtered;
    std::vector<std::uint8_t> d_signs; //!< of each step's two parts
    //! For each start and part: half of the signs that agree less those that do not.
    std::vector<std::int8_t> d_agreements;
};

} // namespace gr::gcd::radio
