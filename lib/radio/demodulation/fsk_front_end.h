// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "radio/demodulation/blind_equaliser.h"
#include "radio/demodulation/clock_rates.h"
#include "radio/demodulation/edge_slicer.h"
#include "radio/demodulation/symbol_source.h"
#include "radio/dsp/audio_filter.h"

namespace gr::gcd::radio {

//! An FM discriminator's audio to soft bits, as fsk_demodulator describes it.
class fsk_front_end : public symbol_source<float>
{
public:
    fsk_front_end(double sample_rate, double baud, double mark, double space);

    void feed(const float* in, std::size_t count, fsk_symbols& out) override;
    void finish(fsk_symbols& out) override;

private:
    struct waves {
        series plain;    //!< as filtered
        series levelled; //!< for local means, which need a steady level
    };

    waves waves_in_window() const;
    std::vector<sliced_symbol> equalised(const series& wave);
    //! Puts out the symbols of the window's middle that lie before sample \p end.
    void slide_window(double end, fsk_symbols& out);

    //! Either one low-pass filter, or the in-phase and quadrature filters of each tone.
    std::vector<audio_filter> d_filters;
    std::vector<std::vector<float>> d_filtered;
    std::size_t d_filter_delay = 0;
    double d_baud;
    double d_step;         //!< input samples for each of the window's
    double d_window_start; //!< in the window's samples
    clock_rates d_rates;
    blind_equaliser d_equaliser;
    edge_slicer d_slicer;
    double d_latest_time; //!< of the last symbol put out, in the window
};

} // namespace gr::gcd::radio
