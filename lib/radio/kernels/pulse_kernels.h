// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/kernels/kernel_set.h"

namespace gr::gcd::radio {

constexpr std::size_t shapes_at_once = 4;

//! Looking for a known row of pulses. Each \p count is a multiple of vector_length.
struct pulse_kernels {
    /*!
     * For each of \p count starts in \p values, the square of the best correlation with a
     * shape, or 0 if all are negative. \p shapes is [taps][shapes_at_once], and each has
     * a mean of 0 and a norm of 1.
     */
    void (*correlate)(float* likeness,
                      const float* values,
                      std::size_t count,
                      const float* shapes,
                      std::size_t taps);
    //! Packed bit i says that values[i + 1] is above \p least and the value before it,
    //! and not below the one after it.
    void (*mark_peaks)(std::uint64_t* peaks,
                       const float* values,
                       std::size_t count,
                       float least);
};

} // namespace gr::gcd::radio
