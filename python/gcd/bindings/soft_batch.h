// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "common.h"

namespace gr::gcd::python {

//! What a caller passed to a decoder, as rows of soft values.
struct soft_batch {
    soft_batch(const py::object& values,
               std::size_t n,
               input_format format,
               int positive_means);

    //! A lone 1-D frame gets results without the axis of frames.
    py::object shaped(const py::object& result) const
    {
        return array.ndim() == 1 ? result[py::int_(0)] : result;
    }

    array_of<float> array;
    std::size_t frames;
};

} // namespace gr::gcd::python
