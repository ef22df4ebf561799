// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "conversions.h"

namespace gr::gcd::python {

//! What a caller passed to a decoder, as rows of floats, signed bytes or bits.
struct soft_batch {
    soft_batch(const py::object& values, std::size_t n, input_format given_as);

    const py::array array;
    const std::size_t frames;
    input_items items;
};

} // namespace gr::gcd::python
