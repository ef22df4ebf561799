// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/decoding/received_frame.h"
#include "core/polar/mother_code.h"

#include <cstddef>
#include <cstdint>

namespace gr::gcd {

/*!
 * \brief Turns soft values of any scale and range into 16-bit LLRs.
 *
 * A frame is decided among its weakest values, and after a fade or beside pilots those
 * may be any number of times smaller than its mean. So the scale is taken from the values
 * below a ceiling, which starts at certainty and comes down where rounding matters.
 *
 * Two tests notice that it does. Before the search, more values are within 4 steps of
 * zero than the checks and the list can make up for. After it, the whole list lay within
 * a few steps at some leaf, or two valid words ended that close. The frame then goes
 * through the lanes again, scaled to the values below 16 steps, with the others as good
 * as known. Of its results, one that passes the CRC wins, and then the lighter in floats.
 */
class lane_quantizer
{
public:
    lane_quantizer(const mother_code& code,
                   std::size_t list_size,
                   const kernel_set& kernels,
                   const float* signs);

    /*!
     * Writes the \p frame times the signs. Returns the soft value of one step, or 0 if
     * the values below \p ceiling give no usable scale.
     */
    float quantize(std::int16_t* llrs, const received_frame& frame, float ceiling) const;

    //! The ceiling for a closer look at a frame that was quantised in this \p step.
    static float closer_ceiling(float step) { return 4 * poorly_resolved * step; }
    //! The same at a fixed \p scale, for soft output. 0 if the values do not suit it.
    float quantize_true_llrs(std::int16_t* llrs, const float* soft, float scale) const;

    //! About the soft value of a true LLR of 1, at the SNR that the code needs.
    float nat_of(const received_frame& frame) const;
    const float* signs() const { return d_signs; }

private:
    //! What the magnitudes below the ceiling are to add up to.
    float steps_in(const magnitude_tally& tally) const;

    std::size_t d_n;
    int d_dimension;
    int d_most_unresolved;
    const frame_kernels& d_kernels;
    const float* d_signs;
};

} // namespace gr::gcd
