// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "radio/demodulation/sample_store.h"

namespace gr::gcd::radio {

// The detector covers modulation indices of 0.5 to 5 and clock errors of 4%. These limits
// leave a margin around both, for the error of an estimate.
constexpr double least_index = 0.45;
constexpr double most_index = 5.3;
constexpr double most_clock_error = 0.045;
//! In symbols: the limits of fsk_signal::smoothing, which are a BT of 6.5 and 0.26.
constexpr double least_smoothing = 0.02;
constexpr double most_smoothing = 0.5;

//! Where to look for a signal.
struct fsk_search_range {
    double frequency;
    double frequency_range; //!< to each side
    double lowest_index;
    double highest_index;
    double tilt = 0;
};

struct acquisition {
    fsk_signal signal;
    std::size_t products; //!< of a sample and a guess: the work that it took
};

//! The signal that fits \p symbols from \p time on best, as a start for fsk_fit.
acquisition acquire(const sample_store& store,
                    const fsk_search_range& range,
                    double time,
                    std::size_t symbols);

} // namespace gr::gcd::radio
