// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/support/stream_window.h"
#include "radio/dsp/spectrum.h"

#include <optional>

namespace gr::gcd::radio {

//! The share of the power that is noise, if the rest has a steady envelope.
double noise_share_of(const samples& values);

/*!
 * \brief Tells which frequencies a strong signal takes, in each segment of a stream.
 *
 * Unlike band_watch it learns no background, so a signal may begin with the stream and
 * last for any time. Frequencies are in cycles per symbol.
 */
class strong_bands
{
public:
    //! In symbols. A shorter segment has too few spectra to tell a wide signal from
    //! noise.
    static constexpr double segment = 32;
    //! at() needs so many later segments, to see both tones behind a carrier or flags.
    static constexpr stream_position look_ahead = 4;

    struct band {
        double lowest = 0;
        double highest = 0;
        double power = 0; //!< of the signal in each sample, or 0 if there is none
    };

    //! It looks as far as \p reach to each side of 0.
    strong_bands(double samples_per_symbol, double reach);

    //! A segment's samples and those that its last spectrum shares with the next.
    std::size_t samples_needed() const { return (d_windows + 1) * d_spectrum.size() / 2; }
    stream_position segments() const { return d_bands.end(); }
    void add_segment(const samples& values);
    //! The band of the whole burst that lies in this segment or next to it.
    std::optional<band> at(stream_position place) const;

private:
    mean_spectrum d_spectrum;
    double d_bins_per_baud;
    std::size_t d_windows;
    double d_reach;
    stream_window<band> d_bands;
};

} // namespace gr::gcd::radio
