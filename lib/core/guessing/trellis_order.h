// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/codes/gf2_matrix.h"

#include <cstdint>
#include <vector>

namespace gr::gcd {

struct trellis_order {
    std::vector<std::uint32_t> positions;
    std::uint64_t states; //!< of the smallest trellis in that order, over all its cuts
};

/*!
 * An order in which the code's trellis has few states, and never more than in its own.
 * It tries every sum of the \p checks, so those must be few.
 */
trellis_order order_for_trellis(const gf2_matrix& checks);

} // namespace gr::gcd
