// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/polar/mother_code.h"
#include "core/polar/pruned_tree.h"

namespace gr::gcd {

//! A code's parity bits as lane_job wants them.
struct register_plan {
    register_plan(const mother_code& code, pruned_tree plain);

    pruned_tree tree; //!< with the shifted nodes marked
    std::size_t rows = 0;
    std::vector<std::uint16_t> values;
};

} // namespace gr::gcd
