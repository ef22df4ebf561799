// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "decoding/input_check.h"

#include <gnuradio/gcd/decoder.h>

namespace gr::gcd {

/*!
 * The decoder that users get. It leaves the work to \p inner, reports \p options as its
 * own, applies their limits on what is ok, and warns of the first fault that \p check
 * finds. A \p caveat about the code, unless empty, is a warning with the first frames.
 */
decoder::sptr make_watchful_decoder(const code& code,
                                    decoder::sptr inner,
                                    const decoder_options& options,
                                    input_check check,
                                    std::string caveat);

} // namespace gr::gcd
