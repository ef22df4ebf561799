// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "conversions.h"

namespace gr::gcd::python {

//! A dataclass of results.py.
class result_type
{
public:
    explicit result_type(const char* name)
        : d_type(py::module::import("gnuradio.gcd.results").attr(name)),
          d_names(d_type.attr("__dataclass_fields__"))
    {
    }

    //! Does what its __init__ does, without the microseconds that Python takes.
    py::object operator()(std::initializer_list<py::handle> fields) const
    {
        auto made = py::reinterpret_steal<py::object>(PyBaseObject_Type.tp_new(
            reinterpret_cast<PyTypeObject*>(d_type.ptr()), py::tuple().ptr(), nullptr));
        auto name = d_names.begin();
        for (const py::handle& field : fields) {
            if (!made ||
                PyObject_GenericSetAttr(made.ptr(), (name++)->ptr(), field.ptr()) != 0) {
                throw py::error_already_set();
            }
        }
        return made;
    }

private:
    py::object d_type;
    py::tuple d_names;
};

} // namespace gr::gcd::python
