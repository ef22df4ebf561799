// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "codes/linear_code.h"

#include <gnuradio/gcd/decoder.h>

#include <memory>

namespace gr::gcd {

//! The decoder for algorithm auto, gcd, gnd, osd, esd or genie. Checks the options.
decoder::sptr make_guessing_decoder(const std::shared_ptr<const linear_code>& code,
                                    const decoder_options& options);

} // namespace gr::gcd
