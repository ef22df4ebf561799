// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "polar/mother_code.h"

#include <gnuradio/gcd/decoder.h>

#include <memory>

namespace gr::gcd {

/*!
 * The decoder for algorithm auto, scl-gcd, scl or sc. Checks the options. The \p known
 * positions are shortened, and arrive as certainties.
 */
decoder::sptr make_polar_decoder(const std::shared_ptr<const mother_code>& code,
                                 const decoder_options& options,
                                 const std::vector<std::uint32_t>& known);

} // namespace gr::gcd
