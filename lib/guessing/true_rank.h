// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>
#include <vector>

namespace gr::gcd {

/*!
 * The queries that genie-aided GCD makes, up to \p limit, when the zero word gave these
 * \p llrs (positive for bit 0) on the information positions.
 */
std::uint64_t queries_to_truth(std::vector<float> llrs, std::uint64_t limit);

} // namespace gr::gcd
