// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "polar/mother_code.h"
#include "polar/pruned_tree.h"

#include <gnuradio/gcd/decoder_options.h>

namespace gr::gcd {

//! Fills in the defaults for polar decoding, and refuses what it cannot honour.
decoder_options resolve_polar_options(const mother_code& code, decoder_options options);

//! The tree that resolved options ask for.
pruned_tree plan_tree(const mother_code& code, const decoder_options& options);

//! Whether 16-bit lanes give what floats would, but for rounding.
bool suits_lanes(const mother_code& code,
                 const pruned_tree& tree,
                 const decoder_options& options);

} // namespace gr::gcd
