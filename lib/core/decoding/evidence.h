// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/decoding/received_frame.h"

// The rank of an error pattern is the number of all 2^N patterns that weigh no more.
// Random signs lie that near to one of 2^K codewords with a chance of at most
// rank * 2^(K - N), whatever their magnitudes. So evidence = N - K - log2(rank).
namespace gr::gcd {

/*!
 * log2 of the rank of a pattern of this \p weight, which has so many \p errors beside the
 * erasures. It is exact for hard input, and otherwise a saddlepoint estimate.
 */
double log2_rank(const received_frame& frame, float weight, std::size_t errors);

//! No heavier pattern has a log2_rank() of up to \p most, which is at least the erasures.
float heaviest_within_rank(const received_frame& frame, double most);

/*!
 * By how many standard deviations the magnitudes' shape, at any scale, differs from that
 * of Gaussian noise. A signal makes them more even, and fading less.
 */
double deviations_from_gaussian(const received_frame& frame);

//! The evidence of so many \p frames together, from the \p sum of their own.
double joint_evidence(double sum, std::size_t frames);

} // namespace gr::gcd
