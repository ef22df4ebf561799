// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/decoding/received_frame.h"

namespace gr::gcd {

//! Of the magnitudes that are neither erasures nor certainties, or 1 if there are none.
inline float mean_of(const magnitude_tally& sizes)
{
    return sizes.below == 0 ? 1 : sizes.sum_below / static_cast<float>(sizes.below);
}

/*!
 * The factor that makes true LLRs of \p frame, if it lies in the waterfall of a code with
 * this \p dimension. Only there does the scale decide whether a frame is lost.
 *
 * On any channel, true LLRs state the entropy of their bits, and in the waterfall that
 * is a little less than the checks can resolve. So fading, erasures and outliers need no
 * model of their own.
 */
float waterfall_scale(const received_frame& frame, std::size_t dimension);

} // namespace gr::gcd
