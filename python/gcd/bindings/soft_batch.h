// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "conversions.h"

namespace gr::gcd::python {

//! What a caller passed to a decoder, as rows of floats, signed bytes or bits.
struct soft_batch {
    soft_batch(const py::object& values, std::size_t n, input_format given_as);

    py::object shaped(const py::array& rows) const { return with_axes_of(array, rows); }

    py::array array;
    input_items items;
    std::size_t frames;
};

} // namespace gr::gcd::python
