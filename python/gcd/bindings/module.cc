// SPDX-License-Identifier: GPL-3.0-or-later
#include "module.h"

#include <gnuradio/gcd/kernels.h>
#include <gnuradio/gcd/warnings.h>

namespace py = pybind11;

namespace gr::gcd::python {
namespace {

void bind_warnings(py::module& module)
{
    // Never released: a warning may come at any time until the interpreter ends.
    PyObject* const category = PyErr_NewExceptionWithDoc(
        "gnuradio.gcd.InputWarning",
        "Input that was used as given, but is probably not what was meant.",
        PyExc_UserWarning,
        nullptr);
    module.attr("InputWarning") = py::handle(category);
    set_warning_handler([category](const std::string& message) {
        const py::gil_scoped_acquire gil;
        if (PyErr_WarnEx(category, message.c_str(), 1) != 0) {
            throw py::error_already_set();
        }
    });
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
}
