// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "conversions.h"

namespace gr::gcd::python {

//! What a caller passed to a decoder, as rows of soft values.
struct soft_batch {
    soft_batch(const py::object& values,
               std::size_t n,
               input_format format,
               int positive_means);

    py::object shaped(const py::array& rows) const { return with_axes_of(array, rows); }

    array_of<float> array;
    std::size_t frames;
};

} // namespace gr::gcd::python
