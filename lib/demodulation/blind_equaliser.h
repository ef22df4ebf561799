// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "dsp/least_squares.h"
#include "dsp/local_mean.h"

namespace gr::gcd::radio {

/*!
 * \brief Takes level, offset and the overlap of symbols out of a two-level wave.
 *
 * It learns from its own decisions, and from each stretch as far as the eye is open
 * there. What a receiver's filters do is the same for every burst, so some of it is
 * remembered.
 */
class blind_equaliser
{
public:
    //! A soft bit, near -1 or 1, for each of the \p times in \p wave.
    series run(const series& wave, const series& times);

private:
    static constexpr std::size_t taps = 11; //!< half a symbol apart
    using lesson = least_squares<taps>;

    //! Returns better \p soft bits, learnt from these and the samples \p around them.
    series improve(const std::array<series, taps>& around, const series& soft);
    void remember();

    lesson d_past;
    lesson d_present;
    double d_symbols_learnt = 0; //!< in the present lesson
};

} // namespace gr::gcd::radio
