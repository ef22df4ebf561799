// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/gcd/receiver_options.h>

#include <vector>

namespace gr::gcd::radio {

//! HDLC frames on FM channels of one band. Frequencies are in Hz.
struct fm_format {
    struct channel {
        double center; //!< relative to the band's center
        double range;  //!< how far from that a crystal's error may have put the signal
    };

    double sample_rate;
    std::vector<channel> channels;
    double bandwidth; //!< of each channel
    double baud;
    double mark; //!< mark and space are as in fsk_demodulator
    double space;
    hdlc_format framing;
    repair_options repair;
    double spike = 0; //!< where the radio's DC spike lies, which may be outside the band
};

} // namespace gr::gcd::radio
