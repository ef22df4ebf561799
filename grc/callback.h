// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <string>

namespace gr::gcd::grc {

//! A template that calls companion.py. A new block's imports have not yet been run.
inline std::string companion(const std::string& call)
{
    return "${ __import__('gnuradio.gcd.companion').gcd.companion." + call + " }";
}

/*!
 * A block's definition, with the templates by which it follows the flowgraph's variables.
 * python/gcd/_internal/callbacks.py writes their code. A parameter that one of the
 * block's own callbacks names is left to that.
 */
std::string with_callback(std::string yaml);

} // namespace gr::gcd::grc
