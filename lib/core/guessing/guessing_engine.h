// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/codes/linear_code.h"
#include "core/decoding/engine.h"

namespace gr::gcd {

//! Codes of up to so many checks are searched until there is a proof.
constexpr std::size_t most_checks_always_proved = 32;

//! Fills in the defaults for a linear code, and refuses what its searches cannot honour.
decoder_options resolve_guessing_options(const linear_code& code,
                                         decoder_options options);

//! For algorithm auto, gcd, gnd, osd, esd or genie. \p stop must outlive the engine.
engine::sptr make_guessing_engine(const std::shared_ptr<const linear_code>& code,
                                  const decoder_options& resolved,
                                  const stop_check& stop);

} // namespace gr::gcd
