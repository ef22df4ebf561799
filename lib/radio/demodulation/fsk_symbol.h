// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <vector>

namespace gr::gcd::radio {

struct fsk_symbol {
    float soft;
    float baud;          //!< of the clock that it was sent with; 0 if none is clear
    double time;         //!< of its middle, in input samples
    float frequency = 0; //!< in Hz; the symbol's own, or else its carrier's
    // These are fsk_signal's, if a detector has fitted one to the carrier, and else 0.
    float index = 0;
    float smoothing = 0;
};

using fsk_symbols = std::vector<fsk_symbol>;

} // namespace gr::gcd::radio
