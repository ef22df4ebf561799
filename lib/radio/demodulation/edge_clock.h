// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "radio/demodulation/run_length.h"

#include <optional>

namespace gr::gcd::radio {

/*!
 * \brief A Kalman filter for the time and the period of symbols, from their edges.
 *
 * Times are in nominal symbols.
 */
class edge_clock
{
public:
    struct correction {
        double miss; //!< of the edge, less the share that the clock's own doubt explains
        //! If a long run ended here: how many more symbols it had than were counted.
        std::optional<int> extra;
    };

    //! The present symbol starts at \p edge.
    explicit edge_clock(double edge);

    double middle() const { return d_start + d_period / 2; }
    double rate() const { return 1 / d_period; }

    void advance();
    void shift(double time);
    //! The present symbol was seen to start at \p edge.
    correction take_edge(double edge);

private:
    //! Counts the run that ends at \p edge anew. Returns how many symbols it gained.
    std::optional<int> recount_run(double edge);

    double d_start; //!< of the present symbol
    double d_period = 1;
    // In units of an edge's variance.
    double d_start_variance = 1;
    double d_covariance = 0;
    double d_period_variance;
    double d_last_edge;
    double d_run = 0; //!< symbols since then
    edge_gaps d_gaps;
};

} // namespace gr::gcd::radio
