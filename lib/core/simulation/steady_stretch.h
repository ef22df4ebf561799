// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>

namespace gr::gcd {

/*!
 * How many of \p count symbols come before a step in level, or before silence begins or
 * ends; at least one. Each has \p axes values, which are NaN in silence. It finds steps
 * from about 4 dB on, whatever the modulation.
 */
std::size_t steady_symbols(const float* values, std::size_t count, std::size_t axes);

} // namespace gr::gcd
