// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/codes/flat_code.h"
#include "core/decoding/engine.h"

namespace gr::gcd {

constexpr std::size_t usual_polar_list_size = 8;

//! Fills in the defaults for polar decoding, and refuses what it cannot honour.
decoder_options resolve_polar_options(const code& code, decoder_options options);

//! A list's place among those that a frame may go through, from the shortest up.
enum class list_role {
    trial,  //!< a later list decides, unless this one is sure
    last,   //!< its result stands
    usual,  //!< its result stands if it is sure, or if no rescue takes the frame
    rescue, //!< it tests the word found so far, or finds a likelier one
};

/*!
 * SCL by GCD, SCL or SC for one block, or null if a trial or a rescue would be of no use.
 * \p context must outlive the engine.
 */
engine::sptr make_list_engine(const flat_code& whole,
                              std::size_t index,
                              const decoder_options& resolved,
                              list_role role,
                              engine_context& context);

/*!
 * Finds one or two errors in hard decisions where a list cannot. At high rates the frozen
 * bits alone leave hundreds of equally good words, of which only a CRC can pick one, so
 * this looks up the syndrome of all checks together. Null at lower rates.
 */
engine::sptr make_hard_repair(const flat_code& whole, std::size_t index);

} // namespace gr::gcd
