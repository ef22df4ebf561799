// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/gcd/api.h>

#include <string>
#include <vector>

namespace gr::gcd {

//! Those of "volk", "generic", "sse4.1", "avx2", "avx512" and "neon" that this CPU runs.
GCD_API std::vector<std::string> available_kernels();

/*!
 * The set that decoders use unless told otherwise: the one that GCD_KERNELS names, else
 * "generic" if VOLK_GENERIC is set, else the fastest. Throws std::invalid_argument if
 * GCD_KERNELS names a set that is not available.
 */
GCD_API std::string default_kernels();

} // namespace gr::gcd
