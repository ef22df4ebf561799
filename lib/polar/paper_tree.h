// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "polar/mother_code.h"

#include <gnuradio/gcd/decoder_options.h>

#include <cstddef>
#include <vector>

namespace gr::gcd {

/*!
 * Leaf lengths, left to right, by the paper's pruning strategy (Section IV-B). Reads
 * list_size, max_queries and tree_snr, which are all filled in. Every leaf has
 * n - k <= 32 or k <= 8.
 */
std::vector<std::size_t> paper_leaf_lengths(const mother_code& code,
                                            const decoder_options& options);

} // namespace gr::gcd
