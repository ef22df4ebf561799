// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/sync/frame_reader.h"

namespace gr::gcd::sync {

//! What turns soft values into true LLRs, learnt from the frames that have decoded.
class llr_scale
{
public:
    explicit llr_scale(const frame_reader& reader) : d_reader(&reader) {}

    const frame_reader& reader() const { return *d_reader; }
    void learn(const decoded_frame& found);
    bool has_learnt_enough() const;
    //! Turns the latest frame's \p values into LLRs. Pulses of interference become
    //! erasures.
    void apply(float* values) const;
    //! The Es/N0 of one value, as a ratio.
    double es_n0() const;
    //! In bits: how much likelier a frame is as more of this signal than as noise, and
    //! than as random bits of the same strength. The lesser of the two.
    float margin_of(const decoded_frame& found) const;
    //! Whether a frame has only the power of this signal's noise, and no sign of a
    //! codeword.
    bool is_gap(const decoded_frame& found) const;

private:
    float factor() const;
    double amplitude_of(const fit& found, double count) const;
    double log_ratio_to_noise(const fit& found) const;
    bool is_steady() const;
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
    bool d_has_changed_level = false;
    // Of the latest pulses, by whether they had the codeword's sign.
    float d_right_pulses = 0;
    float d_wrong_pulses = 0;
};

} // namespace gr::gcd::sync
