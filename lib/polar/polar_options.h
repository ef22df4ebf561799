// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "polar/mother_code.h"

#include <gnuradio/gcd/decoder_options.h>

namespace gr::gcd {

//! Fills in the defaults for polar decoding, and refuses what it cannot honour.
decoder_options resolve_polar_options(const mother_code& code, decoder_options options);

} // namespace gr::gcd
