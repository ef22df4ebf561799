// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/support/stream_window.h"
#include "radio/dsp/tone_canceller.h"
#include "radio/link/preamble_finder.h"
#include "radio/link/symbol_sampler.h"

#include <deque>

namespace gr::gcd::radio {

struct received_burst {
    samples symbols; //!< for a phase_tracker
    double frequency;
};

/*!
 * \brief A stream of samples in, the symbols of each burst out, as soon as it has ended.
 *
 * Each burst is estimated as a whole. Tracking loops slip at the Es/N0 where these codes
 * work, around 0 dB, and would cost most of the coding gain.
 */
class burst_synchronizer
{
public:
    explicit burst_synchronizer(const burst_format& format);

    //! Takes any samples; those that are not finite or absurdly large count as 0.
    void feed(const sample* in, std::size_t count, std::deque<received_burst>& bursts);

    //! The mean power of the latest input.
    float power() const { return d_power; }

private:
    void search();

    tone_canceller d_canceller;
    preamble_finder d_finder;
    symbol_sampler d_sampler;

    const stream_position d_before; //!< the samples that a burst needs before its start
    const stream_position d_after;
    stream_window<sample> d_samples;
    stream_position d_cleaned = 0;
    stream_position d_searched = 0;
    std::vector<preamble_match> d_found;
    std::deque<preamble_match> d_begun; //!< bursts that have not yet ended
    float d_power = 0;
};

} // namespace gr::gcd::radio
