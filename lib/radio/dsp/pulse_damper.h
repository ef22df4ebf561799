// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "radio/dsp/samples.h"

namespace gr::gcd::radio {

/*!
 * \brief Turns down the pulses in a span of samples whose level is otherwise steady.
 *
 * A pulse is divided by the ratio of its power to the usual one. That is the best weight
 * for stronger noise, and all but blanks a strong pulse. Other samples stay as they are.
 */
class pulse_damper
{
public:
    void damp(sample* values, std::size_t count);
    //! Quicker on plain noise, but lets pulses pass that change its statistics little.
    void damp_if_impulsive(sample* values, std::size_t count);

private:
    void measure(const sample* values, std::size_t count);
    float usual_power() const;
    void damp_measured(sample* values, std::size_t count) const;

    std::vector<float> d_powers; //!< and zeros up to a multiple of four
};

} // namespace gr::gcd::radio
