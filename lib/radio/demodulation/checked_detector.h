// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "radio/demodulation/burst_discriminator.h"

#include <cmath>

namespace gr::gcd::radio {

/*!
 * \brief A detector's symbols, and a discriminator's wherever those prove them wrong.
 *
 * A detector hears weaker bursts, but only those that fit its model. A discriminator
 * needs no model, and its eye shows when it is right.
 */
class checked_detector : public symbol_source<sample>
{
public:
    checked_detector(const fsk_format& format, uptr detector);

    void feed(const sample* in, std::size_t count, fsk_symbols& out) override;
    void finish(fsk_symbols& out) override;

private:
    //! For each discriminated symbol: above 0 if it is to replace the detector's.
    series preferences() const;
    //! Puts out the symbols before \p end, in samples.
    void merge(double end, fsk_symbols& out);

    const double d_symbol; //!< in samples
    const uptr d_detector;
    burst_discriminator d_discriminator;
    fsk_symbols d_detected;
    burst_discriminator::symbols d_discriminated;
    // These times are in samples.
    double d_merged = -HUGE_VAL;
    double d_last_output = -HUGE_VAL;
};

} // namespace gr::gcd::radio
