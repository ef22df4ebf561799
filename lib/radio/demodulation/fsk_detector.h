// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "radio/demodulation/band_watch.h"
#include "radio/demodulation/fsk_acquisition.h"
#include "radio/demodulation/fsk_fit.h"
#include "radio/demodulation/search_budget.h"
#include "radio/demodulation/symbol_source.h"

#include <cmath>
#include <functional>
#include <optional>

namespace gr::gcd::radio {

/*!
 * \brief Complex samples to soft bits, for any FSK whose phase is continuous.
 *
 * It finds each burst, fits a signal to it, and follows that for as long as it fits.
 * Between bursts it gives zeros.
 */
class fsk_detector : public symbol_source<sample>
{
public:
    //! What the detector is told of audio, whose spectrum does not show a burst.
    struct hints {
        std::vector<fsk_search_range> search_ranges; //!< all are tried
        //! If set, it is called for each burst and may replace the LLRs with better ones.
        std::function<void(const fsk_fit&, symbol_span, std::vector<float>&)> refine;
    };

    //! All in Hz.
    fsk_detector(double sample_rate,
                 double baud,
                 double max_offset,
                 hints given_hints = hints());

    void feed(const sample* in, std::size_t count, fsk_symbols& out) override;
    void finish(fsk_symbols& out) override;

private:
    void step(fsk_symbols& out);
    //! Fits the burst that fills most of the next \p symbols, and returns it if its
    //! Es/N0 is high enough.
    std::optional<symbol_span> find_burst(std::size_t symbols);
    std::vector<fsk_search_range> search_ranges_in(std::size_t symbols);
    //! Fits \p signal from \p time on, and returns the burst that has a symbol between
    //! \p earliest and \p latest, if there is one.
    std::optional<symbol_span> fit(fsk_signal signal,
                                   double time,
                                   double earliest,
                                   double latest,
                                   std::size_t first_round);
    void output(symbol_span burst, fsk_symbols& out);
    void output_silence(double time, fsk_symbols& out);

    double d_baud;
    sample_store d_store;
    band_watch d_watch;
    hints d_hints;
    search_budget d_budget; //!< hints need none, since they fix the work
    fsk_fit d_fit;
    fsk_fit d_rival;
    bool d_is_following = false; //!< the signal of d_fit goes on
    double d_best_es_n0 = 0;     //!< the highest since the signal was found
    // These times are in nominal symbols.
    double d_searched = 0;             //!< every burst before it has been output
    double d_last_output = -0.5;       //!< the middle of the last symbol output
    double d_latest_burst = -HUGE_VAL; //!< the end of the last burst
    double d_stream_end = HUGE_VAL;
};

} // namespace gr::gcd::radio
