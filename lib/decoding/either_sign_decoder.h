// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/gcd/decoder.h>

namespace gr::gcd {

//! Whether inverting a codeword gives another, as a \p plain decoder of the code finds.
bool holds_every_complement(const code& code, decoder& plain);

//! Decodes each frame as it is and inverted. Refuses a code in which both are codewords.
decoder::sptr make_either_sign_decoder(const code& code, decoder::sptr inner);

} // namespace gr::gcd
