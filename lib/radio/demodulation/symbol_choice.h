// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "radio/demodulation/edge_slicer.h"

namespace gr::gcd::radio {

/*!
 * The \p equalised symbols, but for the places where a stretch of the \p sliced ones
 * shows that they have lost the levels or the count. There the sliced ones are taken.
 */
std::vector<sliced_symbol> best_of(const std::vector<sliced_symbol>& equalised,
                                   const std::vector<sliced_stretch>& sliced);

} // namespace gr::gcd::radio
