// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/gcd/api.h>
#include <gnuradio/gcd/code.h>

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

namespace gr::gcd {

struct code_family {
    std::string name;
    std::string example; //!< a spec
    std::string description;
};

//! Every kind of spec that code::make() reads.
GCD_API std::vector<code_family> code_families();
//! The short names, each of a polynomial alone.
GCD_API std::vector<std::string> crc_names();
//! Whole CRCs with their initial value, reflection and final mask, such as
//! "crc-16/kermit".
GCD_API std::vector<std::string> catalogued_crc_names();
//! The bits of a CRC given by name or polynomial. Throws std::invalid_argument.
GCD_API std::size_t crc_length_of(const std::string& crc);

//! k rows of n. A masked code's mask is left out. Throws past limits::linear_length.
GCD_API bit_rows generator_matrix(const code& code);
//! n - k independent rows of n, likewise.
GCD_API bit_rows parity_check_matrix(const code& code);
//! Empty unless the code or its dual is small enough to list in about a second.
GCD_API std::optional<std::size_t> minimum_distance(const code& code);

//! The frozen positions of u, ascending. Throws unless the code is one polar block.
GCD_API std::vector<std::size_t> frozen_positions(const code& code);

} // namespace gr::gcd
