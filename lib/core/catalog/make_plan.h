// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/decoding/plan.h"

namespace gr::gcd {

//! Throws std::invalid_argument if the options do not suit the code or each other.
plan make_plan(const code::sptr& code, const decoder_options& options);

//! A decoder that does not look for misread input, for callers that make the input.
decoder::sptr make_unwatched_decoder(const code::sptr& code,
                                     const decoder_options& options);

//! For trials on frames with few errors, with no limit on what is ok. It reads its input
//! as \p options have it read.
decoder::sptr make_quick_decoder(const code::sptr& code, const decoder_options& options);

//! Whether inverting a codeword gives another, as a \p quick decoder of the code finds.
bool holds_every_complement(const code& code, decoder& quick);

} // namespace gr::gcd
