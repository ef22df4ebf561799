// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/gcd/api.h>

#include <functional>
#include <string>

namespace gr::gcd {

/*!
 * Is told, in a sentence with the cause and the remedy, of input that is used as given
 * but is probably not what was meant. It runs on the thread that found the cause, and may
 * throw.
 */
using warning_handler = std::function<void(const std::string& message)>;

//! Where all warnings go, unless a decoder has its own handler. Empty means std::cerr.
GCD_API void set_warning_handler(warning_handler handler);

/*!
 * The same for the note that a decoder is far slower than it might be, which says nothing
 * against its results. A decoder's own handler takes this note too.
 */
GCD_API void set_performance_handler(warning_handler handler);

} // namespace gr::gcd
