// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/codes/linear_code.h"
#include "core/decoding/engine.h"

namespace gr::gcd {

/*!
 * The engine of a linear code. Under auto, a long code with sparse checks gets belief
 * propagation, and is guessed only from the beliefs that this leaves. A shorter one gets
 * that and plain guessing, each where the other fails. Any other is guessed at once.
 */
engine::sptr make_linear_engine(const std::shared_ptr<const linear_code>& code,
                                const decoder_options& resolved,
                                const stop_check& stop);

} // namespace gr::gcd
