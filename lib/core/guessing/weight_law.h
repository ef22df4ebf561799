// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/kernels/selection.h"
#include "core/support/numbers.h"

#include <cstddef>
#include <utility>

namespace gr::gcd {

/*!
 * \brief How the weights of all patterns on some positions are spread.
 *
 * By the saddlepoint method: tilting each position's odds to exp(-weight * tilt) makes
 * any total the typical one, and the moments there tell how many patterns lie below it.
 */
class weight_law
{
public:
    struct point : weight_moments {
        float tilt;

        //! The logarithm of the number of patterns lighter than the mean.
        float log_count() const;
    };

    explicit weight_law(const guess_kernels& kernels, std::size_t most_positions)
        : d_kernels(kernels), d_weights(round_up(most_positions + 1, vector_length))
    {
    }

    //! Returns where \p count weights are to be written.
    float* reset(std::size_t count);

    point at_tilt(float tilt) const;
    //! Where the mean is about \p weight, or the highest that it can be.
    point at_weight(float weight) const;
    //! For weights that are \p scale times true LLRs: the log of the chance that the
    //! errors weigh \p weight or more.
    float log_tail(float weight, float scale) const { return tail(weight, scale).second; }
    //! Chernoff's upper bound on that.
    float log_tail_bound(float weight, float scale) const
    {
        return tail(weight, scale).first;
    }

private:
    std::pair<float, float> tail(float weight, float scale) const;

    const guess_kernels& d_kernels;
    volk::vector<float> d_weights;
    std::size_t d_count = 0;
};

} // namespace gr::gcd
