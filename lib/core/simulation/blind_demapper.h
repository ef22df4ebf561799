// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/simulation/level_tracker.h"

#include <complex>
#include <optional>
#include <vector>

namespace gr::gcd {

/*!
 * \brief Symbols of unknown level and noise in, true LLRs out.
 *
 * The stream is cut into stretches, which end where its level steps. Each is estimated as
 * a whole before it is demapped, so its first symbols fare as well as its last. Symbols
 * that are 0, not finite or part of a pulse give LLRs of 0.
 */
class GCD_API blind_demapper
{
public:
    explicit blind_demapper(const constellation& sent);

    //! Appends the LLRs of each stretch that is now complete.
    void
    feed(const std::complex<float>* symbols, std::size_t count, std::vector<float>& llrs);
    //! Appends those of the symbols that still wait. That changes no later LLR.
    void flush(std::vector<float>& llrs);
    void reset();

    bool has_waiting_symbols() const { return d_flushed < d_values.size(); }
    bool knows_level() const { return d_past.level.has_value(); }

private:
    //! What one stretch leaves to the next.
    struct past {
        std::optional<signal_level> level;
        bool ended_early = false;
    };

    //! Of the stretch from value \p first on. Returns its end.
    std::size_t demap_stretch(std::size_t first, past& before, std::vector<float>& llrs);
    //! Writes d_llrs for d_stretch, whose \p symbols have these \p peaks.
    void demap(const std::vector<signal_level>& levels,
               const float* peaks,
               std::size_t symbols);
    void erase_pulses();

    const constellation d_sent;
    const level_tracker d_tracker;
    past d_past; //!< just before d_values
    //! Each axis of each symbol since the last complete stretch; NaN where there is none.
    std::vector<float> d_values;
    //! The larger part of each of those symbols. It shows a pulse beside BPSK too.
    std::vector<float> d_peaks;
    std::size_t d_flushed = 0; //!< the values whose LLRs have gone out

    std::vector<float> d_stretch; //!< in whole groups
    std::vector<float> d_units;
    std::vector<std::size_t> d_struck; //!< symbols with an outlier
    std::vector<float> d_llrs;
};

} // namespace gr::gcd
