// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>

// One axis of square QAM: 2^bits equally likely levels at the odd multiples of a unit, in
// Gaussian noise. Values and units are given in standard deviations of that noise.
namespace gr::gcd {

constexpr std::size_t most_bits_per_axis = 4;

//! The Gray label of a level, which is ranked from the most negative one.
constexpr std::size_t label_of_rank(std::size_t rank) { return rank ^ rank >> 1; }

//! Sums over values.
struct level_fit {
    float cost;     //!< minus the logarithm of the likelihood
    float by_unit;  //!< that logarithm's derivative by the logarithm of the unit
    float by_noise; //!< and by that of the noise's deviation
    float inliers;
    float outliers; //!< they add to the cost, but not to the derivatives
};

//! Counts are multiples of vector_length.
struct level_kernels {
    //! The exact LLRs of each value's label, positive for 1, the highest bit first.
    void (*demap)(float* llrs,
                  const float* values,
                  const float* units,
                  std::size_t count,
                  std::size_t bits);
    //! Of the \p values times \p scale. NaN is left out, and those that come out
    //! beyond \p limit are outliers.
    level_fit (*fit)(const float* values,
                     std::size_t count,
                     float scale,
                     float unit,
                     float limit,
                     std::size_t bits);
};

} // namespace gr::gcd
