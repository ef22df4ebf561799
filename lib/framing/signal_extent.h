// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "framing/frame_reader.h"

// Where a signal at one alignment begins and ends.
namespace gr::gcd::radio {

/*!
 * The frames up to \p last that are likeliest to be signal, in order. None starts before
 * \p earliest. Empty if they have too little support.
 */
readings trace_back(frame_reader& reader,
                    const soft_stream& stream,
                    alignment last,
                    position earliest);

//! How many of the \p held frames came before their signal ended.
std::size_t frames_before_end(const readings& held);

//! How many frames of one alignment come before a slip, and how many of the next.
struct handover {
    std::size_t kept;
    std::size_t skipped;
};

handover likeliest_handover(const stream_layout& layout,
                            const readings& old,
                            const readings& fresh);

} // namespace gr::gcd::radio
