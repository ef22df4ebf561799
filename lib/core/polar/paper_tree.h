// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/polar/mother_code.h"
#include "core/polar/pruned_tree.h"

#include <gnuradio/gcd/decoder_options.h>

namespace gr::gcd {

/*!
 * The paper's pruning strategy (Section IV-B): a node is a leaf if Algorithm 4 costs less
 * there than bit-wise SCL, in the paper's complexity model with every constant taken as
 * 1, or if it has no more words than the list has paths.
 *
 * Queries per path are counted in a seeded simulation at tree_snr, on the frames in which
 * a genie sees the right path in the list. Also reads list_size and max_queries.
 */
pruned_tree paper_tree(const mother_code& code, const decoder_options& options);

} // namespace gr::gcd
