// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "codes/linear_code.h"

#include <gnuradio/gcd/decoder.h>

namespace gr::gcd {

//! Whether the code has so few checks that summing over all its words is quick.
bool has_small_trellis(const code& code);

/*!
 * Adds exact soft output to a \p plain decoder, by the forward-backward sums of Bahl,
 * Cocke, Jelinek and Raviv over the syndromes. Where those leave a float's range, a few
 * rivals decide anyway, and the \p searching decoder's estimate is taken.
 */
decoder::sptr with_exact_soft_output(const linear_code& code,
                                     decoder::sptr plain,
                                     decoder::sptr searching);

} // namespace gr::gcd
