// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/codes/required.h"
#include "radio/link/burst_format.h"

#include <gnuradio/gcd/link_blocks.h>

namespace gr::gcd {

//! Refuses a code that the link cannot use.
inline radio::burst_format format_for(const code::sptr& code, link_modulation modulation)
{
    if (required(code)->k() % 8 != 0 || code->crc_length() == 0) {
        refuse("the link cannot use {}: it needs a CRC, and a K that is a multiple of 8",
               quote(code->spec()));
    }
    return { code->n(), modulation == link_modulation::bpsk ? 1U : 2U };
}

} // namespace gr::gcd
