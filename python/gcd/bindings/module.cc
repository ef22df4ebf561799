// SPDX-License-Identifier: GPL-3.0-or-later
#include "module.h"

#include <gnuradio/gcd/kernels.h>
#include <gnuradio/gcd/warnings.h>

namespace py = pybind11;

namespace gr::gcd::python {
namespace {

//! Adds a category of warnings to the module, and returns a handler that issues them.
warning_handler add_warning(py::module& module, const std::string& name, const char* doc)
{
    // Never released: a warning may come at any time until the interpreter ends.
    PyObject* const category = PyErr_NewExceptionWithDoc(
        ("gnuradio.gcd." + name).c_str(), doc, PyExc_UserWarning, nullptr);
    module.attr(name.c_str()) = py::handle(category);
    return [category](const std::string& message) {
        const py::gil_scoped_acquire gil;
        if (PyErr_WarnEx(category, message.c_str(), 1) != 0) {
            throw py::error_already_set();
        }
    };
}

void bind_warnings(py::module& module)
{
    set_warning_handler(
        add_warning(module,
                    "InputWarning",
                    "Input that was used as given, but is probably not what was meant."));
    set_performance_handler(
        add_warning(module,
                    "PerformanceWarning",
                    "A decoder is far slower than it might be. Its results are right."));
}

} // namespace
} // namespace gr::gcd::python

PYBIND11_MODULE(_native, module)
{
    using namespace gr::gcd;
    // They register the base classes of our blocks and FECAPI objects.
    py::module::import("gnuradio.gr");
    py::module::import("gnuradio.fec");

    module.attr("VERSION") = GCD_VERSION;
    module.def(
        "available_kernels", available_kernels, "The kernel sets that this CPU runs.");
    module.def("default_kernels",
               default_kernels,
               "The kernel set that decoders use by default.");
    python::bind_warnings(module);
    python::bind_codes(module);
    python::bind_decoder(module);
    python::bind_simulation(module);
    python::bind_stream_blocks(module);
    python::bind_pdu_blocks(module);
    python::bind_link_blocks(module);
    python::bind_fec(module);
    python::bind_receivers(module);
    python::bind_qam(module);
}
