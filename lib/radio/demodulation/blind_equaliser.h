// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "radio/dsp/least_squares.h"
#include "radio/dsp/local_mean.h"

namespace gr::gcd::radio {

/*!
 * \brief Takes level, offset and the overlap of symbols out of a two-level wave.
 *
 * It trains on its own decisions, and weights each stretch by how open the eye is there.
 * A receiver's filters do the same to every burst, so part of the training is carried
 * over from one window to the next.
 */
class blind_equaliser
{
public:
    //! A soft bit, near -1 or 1, for each of the \p times in \p wave.
    series run(const series& wave, const series& times);

private:
    static constexpr std::size_t taps = 11; //!< half a symbol apart
    using normal_equations = least_squares<taps>;

    //! Trains the taps on the decisions in \p soft, and returns new soft bits. \p around
    //! has each tap's input for every symbol.
    series improve(const std::array<series, taps>& around, const series& soft);
    void remember();

    normal_equations d_past;
    normal_equations d_present;
    double d_symbols_learnt = 0; //!< the total weight in d_present
};

} // namespace gr::gcd::radio
