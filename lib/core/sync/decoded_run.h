// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/sync/alignment_search.h"

namespace gr::gcd::sync {

/*!
 * \brief Successive frames without sync words, decoded, to hold rival alignments against.
 *
 * Support alone does not tell alignments apart. A cyclic code read one bit late is right
 * in all but one place, and a constant payload may fit a rival exactly. So the two are
 * compared on the very same values, and a frame counts for nothing if the rival would
 * have found a codeword there without any noise.
 */
class decoded_run
{
public:
    //! One decoding error touches two of a rival's frames, so two wins may be chance.
    static constexpr int least_wins = 3;

    decoded_run(frame_reader& reader,
                const soft_stream& stream,
                const alignment& first,
                std::size_t count);

    //! What was sent, if this run is right.
    const soft_stream& noiseless() const { return d_noiseless; }

    //! Compares the latest frames, and goes back as far as it takes to decide.
    alignment_search::standing against(alignment rival) const;

private:
    //! In bits: how much better this run fits than each of the rival's frames within it.
    std::vector<float> leads_over(alignment rival) const;

    frame_reader& d_reader;
    const soft_stream& d_stream;
    soft_stream d_noiseless;
    decoded_frames d_frames;
};

} // namespace gr::gcd::sync
