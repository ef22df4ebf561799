// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <boost/container/static_vector.hpp>

namespace gr::gcd::radio {

//! From one edge of a two-level wave to the next.
struct edge_gap {
    float symbols; //!< as counted
    float length;  //!< as measured, in nominal symbols
};

//! The latest gaps, oldest first.
using edge_gaps = boost::container::static_vector<edge_gap, 256>;

/*!
 * How many symbols there are in a run of this \p length that follows \p gaps. A run of
 * hundreds needs the period to a part in a thousand, from as little as a preamble.
 */
double symbols_in_run(const edge_gaps& gaps, double length);

} // namespace gr::gcd::radio
