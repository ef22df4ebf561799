// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "codes/linear_code.h"
#include "decoding/flat_code.h"

namespace gr::gcd {

//! Composes the steps of \p any. Refuses a code that this library has not made.
flat_code flatten(const code::sptr& any);

/*!
 * The words of a linear core that pass the outer CRC. For those to be a linear code, the
 * CRC's constant is moved into the offset of \p flat, which was made from \p whole.
 */
linear_code::sptr fold_outer_crc(flat_code& flat, const code& whole);

} // namespace gr::gcd
