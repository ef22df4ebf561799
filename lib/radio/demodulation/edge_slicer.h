// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "radio/demodulation/edge_clock.h"
#include "radio/dsp/local_mean.h"

#include <optional>

namespace gr::gcd::radio {

struct sliced_symbol {
    double time; //!< of its middle, in samples
    double soft; //!< near -1 or 1
    double rate; //!< of the clock, over the nominal one; 0 if it is not known
};

//! Symbols that follow each other without a gap.
using sliced_stretch = std::vector<sliced_symbol>;

/*!
 * \brief Slices the stretches of a two-level wave whose eye is open.
 *
 * The clock is learnt from the edges alone and held between them, and in a run of equal
 * bits the threshold only follows the droop. A track is tried every few symbols and lasts
 * as long as the wave fits it, so what lies beside a burst does not disturb it.
 */
class edge_slicer
{
public:
    //! The stretches in \p wave. The last may be under way, and unproven if it is short.
    const std::vector<sliced_stretch>& run(const series& wave);
    //! The next wave is the last one from sample \p stride on, and continues it.
    void slide(std::size_t stride);

private:
    struct track {
        track(double edge, double first_offset, double first_level);

        edge_clock clock;
        double offset;
        double level; //!< of the symbols beside an edge
        double edges = 0;
        std::size_t run = 0;     //!< symbols since the last edge
        double run_level = 0;    //!< of the symbols between two like them
        double run_noise = 0.02; //!< their variance, in levels squared
        double run_symbols = 0;
        //! Rises with each edge that is on time, and falls with misfits.
        double score = 0;
        double best_score = 0;
        std::size_t unfitting = 0; //!< the latest symbols, since the score fell

        //! Appends the next symbol.
        void step(const series& wave, sliced_stretch& symbols);
        void take_edge(const series& wave, sliced_stretch& symbols);
        //! \p soft lies between two symbols like it.
        void take_run(double soft);
        double middle() const; //!< of the present symbol, in samples
        double soft_at(const series& wave, double time) const;
        bool is_lost(std::size_t symbols) const;
    };

    void try_track(const series& wave);
    //! Follows the track until it is lost or the wave ends. Returns whether it was lost.
    bool follow(const series& wave);
    void end_track();

    std::optional<track> d_track;
    std::vector<sliced_stretch> d_stretches; //!< the last is the track's, if there is one
    std::size_t d_next_try = 0;              //!< in samples
};

} // namespace gr::gcd::radio
