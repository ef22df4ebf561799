// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "radio/dsp/samples.h"

#include <array>

namespace gr::gcd::radio {

/*!
 * \brief Finds how far each burst's symbol rate is from the nominal one.
 *
 * Symbol boundaries make a tone at the true rate. Its power is measured at every rate in
 * the range, and the Viterbi algorithm picks the path through those that changes seldom.
 */
class clock_rates
{
public:
    //! In symbols: the half-width of the triangular window in which the tone is summed.
    static constexpr std::size_t half_width = 160;
    //! The Viterbi algorithm takes one step for this many symbols.
    static constexpr std::size_t symbols_per_estimate = 16;

    struct estimate {
        double error;  //!< as a share of the nominal rate; positive is fast
        bool is_clear; //!< noise alone would not show such a tone
    };

    /*!
     * \p tone has a value for each nominal symbol. The next call's tone must start
     * \p stride symbols later, since the Viterbi scores are carried over from there.
     */
    std::vector<estimate> run(const samples& tone, std::size_t stride);

private:
    //! As a share of the nominal rate. Half a step off, timing is 3% of a symbol out at
    //! the ends of a burst.
    static constexpr double rate_step = 0.001;
    //! The index of the nominal rate. The steps cover 4% to each side, and a margin.
    static constexpr std::size_t nominal = 42;
    using by_rate = std::array<float, 2 * nominal + 1>;

    static double error_at(std::size_t rate);
    //! The tone's power at each rate, for each estimate, in units of the noise's power.
    static std::vector<by_rate> powers_in(const samples& tone);
    static float cost_of_change_to(std::size_t rate);

    std::vector<float> d_scores; //!< of the best path to each rate; empty at first
};

} // namespace gr::gcd::radio
