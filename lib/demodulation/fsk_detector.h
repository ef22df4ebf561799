// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "demodulation/band_watch.h"
#include "demodulation/fsk_acquisition.h"
#include "demodulation/fsk_fit.h"
#include "demodulation/fsk_symbol.h"

#include <cmath>
#include <functional>
#include <optional>

namespace gr::gcd::radio {

/*!
 * \brief Complex samples to soft bits, for any FSK whose phase is continuous.
 *
 * It finds each burst, fits a signal to it, and follows that for as long as it fits.
 * Between bursts it gives zeros. Nothing depends on how the input is cut into calls.
 */
class fsk_detector
{
public:
    //! What the detector is told of an audio signal, whose spectrum says little.
    struct hints {
        std::vector<fsk_prospect> prospects; //!< all are tried, and the clearest wins
        //! Unless empty, it may improve the LLRs of a burst.
        std::function<void(const fsk_fit&, symbol_span, std::vector<float>&)> refine;
    };

    //! All in Hz.
    fsk_detector(double sample_rate,
                 double baud,
                 double max_offset,
                 hints told = hints());

    //! Appends to \p out.
    void feed(const sample* in, std::size_t count, fsk_symbols& out);
    //! The samples have ended.
    void finish(fsk_symbols& out);

private:
    void step(fsk_symbols& out);
    //! Fits the burst that fills most of the next \p symbols. Returns it, if it is clear.
    std::optional<symbol_span> find_burst(std::size_t symbols);
    std::vector<fsk_prospect> prospects_in(std::size_t symbols);
    //! Fits \p signal from \p time on, to the burst that it finds between the last two.
    std::optional<symbol_span> fit(fsk_signal signal,
                                   double time,
                                   double earliest,
                                   double latest,
                                   std::size_t first_round);
    void give_out(symbol_span burst, fsk_symbols& out);
    void give_out_silence(double time, fsk_symbols& out);

    double d_baud;
    sample_store d_store;
    band_watch d_watch;
    hints d_hints;
    fsk_fit d_fit;
    fsk_fit d_rival;
    bool d_is_following = false; //!< the signal of d_fit goes on
    double d_clarity = 0;        //!< the highest since the signal was found
    double d_searched = 0;       //!< no burst that has not been given out starts before
    double d_given = -0.5;       //!< the middle of the latest symbol
    double d_latest_burst = -HUGE_VAL; //!< its end
    double d_stream_end = HUGE_VAL;
};

} // namespace gr::gcd::radio
