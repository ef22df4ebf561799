// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "codes/flat_code.h"
#include "decoding/engine.h"

namespace gr::gcd {

//! Fills in the defaults for polar decoding, and refuses what it cannot honour.
decoder_options resolve_polar_options(const code& code, decoder_options options);

/*!
 * SCL by GCD, SCL or SC for one block. A \p list_size below that of the options is for a
 * first try, which a longer list backs up. \p context must outlive the engine.
 */
engine::sptr make_list_engine(const flat_code& whole,
                              std::size_t index,
                              const decoder_options& resolved,
                              std::size_t list_size,
                              engine_context& context);

/*!
 * Finds one or two errors in hard decisions where a list cannot. At high rates the frozen
 * bits alone leave hundreds of equally good words, of which only a CRC can pick one, so
 * this looks up the syndrome of all checks together. Null at lower rates.
 */
engine::sptr make_hard_repair(const flat_code& whole, std::size_t index);

} // namespace gr::gcd
