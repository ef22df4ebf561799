// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "codes/derived_code.h"

#include <gnuradio/gcd/decoder.h>

#include <memory>

namespace gr::gcd {

//! The options for the inner code's decoder, with limits that are safe in its terms.
decoder_options inner_options(const derived_code& code, decoder_options options);

//! Undoes the code's map and offset in front of a decoder of the inner code.
decoder::sptr make_derived_decoder(std::shared_ptr<const derived_code> code,
                                   decoder::sptr inner);

} // namespace gr::gcd
