// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/decoding/engine.h"

namespace gr::gcd {

enum class first_opinion { guessing, beliefs };

/*!
 * Frames on which one engine runs out of queries go to the other too, and the lighter
 * word wins. Lists come from \p guessing, and take in the word of \p beliefs.
 */
engine::sptr
with_second_opinion(engine::sptr guessing, engine::sptr beliefs, first_opinion first);

} // namespace gr::gcd
