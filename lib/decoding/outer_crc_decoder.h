// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "codes/outer_crc_code.h"

#include <gnuradio/gcd/decoder.h>

#include <memory>

namespace gr::gcd {

/*!
 * Takes what \p first finds if it passes the CRC, and else the lightest that does in the
 * list of \p listing. Both decode the inner code, and may be the same.
 */
decoder::sptr make_outer_crc_decoder(std::shared_ptr<const outer_crc_code> code,
                                     decoder::sptr first,
                                     decoder::sptr listing);

} // namespace gr::gcd
