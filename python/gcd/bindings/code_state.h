// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "conversions.h"

// Pickling codes. A spec makes its code again, unless the code began as a matrix in
// memory: that matrix is then kept for as long as the code lives.
namespace gr::gcd::python {

code::sptr code_of_matrix(bit_rows rows, bool is_generator);
code::sptr code_with_steps(const code::sptr& inner, const std::string& steps);

py::tuple state_of(const code::sptr& pickled);
code::sptr code_from_state(const py::tuple& state);

} // namespace gr::gcd::python
