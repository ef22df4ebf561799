// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/gcd/decoder.h>

namespace gr::gcd {

/*!
 * A decoder that searches only words with a valid CRC learns nothing from that CRC. This
 * one returns what \p folded finds, but calls it ok only if \p witness, which checks the
 * CRC after its search, passes the same payload.
 */
decoder::sptr
make_witnessed_decoder(const code& code, decoder::sptr folded, decoder::sptr witness);

/*!
 * The same where the \p witness is the same search unfolded, and far faster. Folding
 * finds what that has passed too, so it is left to the other frames.
 */
decoder::sptr
make_witness_first_decoder(const code& code, decoder::sptr folded, decoder::sptr witness);

} // namespace gr::gcd
