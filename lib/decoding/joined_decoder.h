// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "codes/joined_code.h"

#include <gnuradio/gcd/decoder.h>

#include <array>
#include <memory>

namespace gr::gcd {

//! The options for each block's decoder.
decoder_options block_options(decoder_options options);

//! A frame is ok if both blocks are. Its list holds the lightest pairs of their lists.
decoder::sptr make_joined_decoder(std::shared_ptr<const joined_code> code,
                                  std::array<decoder::sptr, 2> blocks);

} // namespace gr::gcd
