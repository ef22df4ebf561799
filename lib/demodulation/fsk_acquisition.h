// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "demodulation/sample_store.h"

namespace gr::gcd::radio {

constexpr double least_index = 0.45;
constexpr double most_index = 5.3;
constexpr double most_clock_error = 0.045;

//! Where to look for a signal.
struct fsk_prospect {
    double frequency;
    double frequency_range; //!< to each side
    double lowest_index;
    double highest_index;
    double tilt = 0;
};

//! The signal that fits \p symbols from \p time on best, as a start for fsk_fit.
fsk_signal acquire(const sample_store& store,
                   const fsk_prospect& prospect,
                   double time,
                   std::size_t symbols);

} // namespace gr::gcd::radio
