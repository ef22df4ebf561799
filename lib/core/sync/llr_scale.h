// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/sync/frame_reader.h"

namespace gr::gcd::sync {

//! What turns soft values into true LLRs, learnt from the frames that have decoded.
class llr_scale
{
public:
    explicit llr_scale(const frame_reader& reader) : d_reader(&reader) {}

    void learn(const decoded_frame& found);
    bool has_learnt_enough() const;
    //! The factor that turns the latest frame's values into LLRs.
    float factor() const;
    //! The Es/N0 of one value, as a ratio.
    double es_n0() const;

private:
    bool is_hard() const;
    double error_rate() const;
    double noise_power() const;
    void learn(const fit& found, double count);

    const frame_reader* d_reader;
    // Means over the latest values, of which d_count are remembered.
    double d_count = 0;
    double d_magnitude = 0;
    double d_power = 0;
    double d_amplitude = 0; //!< of each value times the bit that was sent, as -1 or 1
    double d_error_rate = 0;
};

} // namespace gr::gcd::sync
