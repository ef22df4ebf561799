// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "polar/mother_code.h"
#include "polar/pruned_tree.h"

#include <gnuradio/gcd/decoder_options.h>

namespace gr::gcd {

/*!
 * The paper's pruning strategy (Section IV-B): a node is a leaf if genie-aided GCD costs
 * less there than bit-wise SCL, in its complexity model with every constant taken as 1.
 * Reads list_size, max_queries and tree_snr. The simulation inside is seeded.
 */
pruned_tree paper_tree(const mother_code& code, const decoder_options& options);

} // namespace gr::gcd
