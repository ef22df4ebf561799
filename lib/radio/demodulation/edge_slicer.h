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
 * Threshold and clock are learnt from the edges alone and held between them, so neither
 * a run of equal bits nor what lies beside a burst disturbs them. A track is tried every
 * few symbols, and lasts as long as the wave fits it.
 */
class edge_slicer
{
public:
    /*!
     * The next call's wave must be this one's from sample \p stride on, and continue it.
     * A stretch that is under way there is carried over.
     */
    std::vector<sliced_stretch> run(const series& wave, std::size_t stride);

private:
    struct track {
        edge_clock clock;
        double offset;
        double level;        //!< of the symbols beside an edge
        double previous = 0; //!< the last symbol's value, less the offset
        double edges = 0;
        double score =
            0; //!< rises with each edge that is on time, and falls with misfits
        double best_score = 0;

        //! Appends the next symbol.
        void step(const series& wave, sliced_stretch& symbols);
        void take_edge(const series& wave, sliced_stretch& symbols);
        bool is_proven() const;
        bool is_lost() const;
    };

    static std::optional<track> track_from(const series& wave, std::size_t start);
    //! The symbols that fit \p followed, or none if it proves to be no signal.
    sliced_stretch follow(track followed, const series& wave, std::size_t stride);

    std::optional<track> d_carried;
};

} // namespace gr::gcd::radio
