// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "decoding/engine.h"
#include "decoding/flat_code.h"
#include "polar/mother_code.h"

namespace gr::gcd {

//! Whether two errors can tie with another pattern, were it not for a CRC.
bool needs_hard_repair(const flat_code& whole, const mother_code& block);

/*!
 * \brief Finds one or two errors in hard decisions where a list cannot.
 *
 * At high rates the frozen bits alone leave hundreds of equally good words, of which only
 * a CRC can pick one. This engine looks up the syndrome of all checks, the CRCs' too, and
 * replaces what a list of \p list_size has found if that is farther away.
 */
engine::sptr
make_hard_repair(const flat_code& whole, std::size_t block, std::size_t list_size);

} // namespace gr::gcd
