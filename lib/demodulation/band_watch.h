// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "demodulation/sample_store.h"
#include "dsp/spectrum.h"

namespace gr::gcd::radio {

//! Tells from the spectrum whether, and about where, there is a signal.
class band_watch
{
public:
    //! It looks at so many symbols at a time, which show the weakest useful signal.
    static constexpr double glance = 32;

    struct spread {
        double center;    //!< the mean frequency
        double deviation; //!< the standard deviation around it
        double skewness;  //!< positive if the higher tone is the rarer
    };

    //! A signal's center may lie up to \p max_offset to each side.
    band_watch(double samples_per_symbol, double max_offset);

    //! Whether the glance that starts at \p time holds more than the background.
    bool is_busy(const sample_store& store, double time);
    //! Whether that glance was far from busy.
    bool was_quiet() const;
    //! That glance held no signal, so it is background.
    void learn();
    /*!
     * What \p glances from \p time on may hold: the strongest signal and, if that is
     * wide, its strongest part alone, since two neighbours look like one wide signal.
     */
    std::vector<spread>
    spreads_in(const sample_store& store, double time, std::size_t glances);

private:
    std::vector<float>
    powers_of(const sample_store& store, double time, std::size_t glances);
    //! The middle bin of the band of one baud that stands highest, and how high.
    std::pair<std::size_t, float> strongest(const std::vector<float>& powers,
                                            double range) const;
    spread spread_around(const std::vector<float>& powers,
                         std::size_t middle,
                         double range) const;
    double frequency_of(std::size_t bin) const;

    std::vector<float> d_window;
    double d_bins_per_baud;
    double d_max_offset;
    spectrum d_spectrum;
    std::vector<float> d_background; //!< empty until there has been any power
    std::vector<float> d_latest;
    float d_strength = 0; //!< of the latest glance
};

//! Whether any glance of \p values holds more than their noise.
bool holds_a_signal(const sample* values,
                    std::size_t count,
                    double samples_per_symbol,
                    double max_offset);

} // namespace gr::gcd::radio
