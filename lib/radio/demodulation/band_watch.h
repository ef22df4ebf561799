// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "radio/demodulation/sample_store.h"
#include "radio/dsp/spectrum.h"

#include <utility>

namespace gr::gcd::radio {

//! Tells from the spectrum whether, and about where, there is a signal.
class band_watch
{
public:
    //! In symbols: the length of one look at the spectrum, which is enough to show the
    //! weakest useful signal.
    static constexpr double segment = 32;

    struct spread {
        double center;    //!< the mean frequency
        double deviation; //!< the standard deviation around it
        double skewness;  //!< positive if the higher tone is the rarer
    };

    //! A signal's center may lie up to \p max_offset to each side.
    band_watch(double samples_per_symbol, double max_offset);

    //! Whether the segment that starts at \p time holds more than the background.
    bool is_busy(const sample_store& store, double time);
    //! Whether the latest segment had less than half the strength of a busy one.
    bool was_quiet() const;
    //! Averages the latest segment into the background. It must have held no signal.
    void learn();
    //! Describes the strongest signal in the \p segments from \p time on. If that is
    //! wide, its strongest part follows, since two neighbours look like one wide signal.
    std::vector<spread>
    spreads_in(const sample_store& store, double time, std::size_t segments);

private:
    std::vector<float>
    powers_of(const sample_store& store, double time, std::size_t segments);
    //! Returns the middle bin and the strength of the strongest band that is one baud
    //! wide and within \p range of 0.
    std::pair<std::size_t, float> strongest(const std::vector<float>& powers,
                                            double range) const;
    spread spread_around(const std::vector<float>& powers,
                         std::size_t middle,
                         double range) const;
    double frequency_of(std::size_t bin) const;

    mean_spectrum d_spectrum;
    double d_bins_per_baud;
    double d_max_offset;
    std::vector<float> d_background; //!< empty until there has been any power
    std::vector<float> d_latest;
    float d_strength = 0; //!< of the latest segment
};

//! Whether any segment of \p values holds more than their noise.
bool holds_a_signal(const sample* values,
                    std::size_t count,
                    double samples_per_symbol,
                    double max_offset);

} // namespace gr::gcd::radio
