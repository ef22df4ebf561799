// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks.h"
#include "module.h"

#include <gnuradio/gcd/qam_demapper.h>

#include <pybind11/complex.h>

namespace gr::gcd::python {

namespace {

std::size_t bits_per_symbol_of(const std::string& modulation)
{
    const auto place = to_enum<std::size_t>(
        "modulation", modulation, { "bpsk", "qpsk", "qam16", "qam64", "qam256" });
    return std::max<std::size_t>(2 * place, 1);
}

} // namespace

void bind_qam(py::module& module)
{
    module.def(
        "qam_points",
        [](const std::string& modulation) {
            return qam_points(bits_per_symbol_of(modulation));
        },
        py::arg("modulation"),
        "The points that qam_demapper expects, at a mean power of 1. A symbol's bits are "
        "the index, with the first one highest.");
    block_class<qam_demapper>(
        module,
        "qam_demapper",
        "Symbols of qam_points() in, true LLRs out, positive for 1. "
        "It finds the level and the noise by itself.")
        .def(py::init([](const std::string& modulation) {
                 return qam_demapper::make(bits_per_symbol_of(modulation));
             }),
             py::arg("modulation"),
             "modulation: bpsk, qpsk, qam16, qam64 or qam256");
}

} // namespace gr::gcd::python
