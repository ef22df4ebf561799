// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks.h"
#include "module.h"

#include <gnuradio/gcd/driver_guard.h>
#include <gnuradio/gcd/link_blocks.h>

namespace gr::gcd::python {

namespace {

link_modulation to_modulation(const std::string& word)
{
    return to_enum<link_modulation>("modulation", word, { "bpsk", "qpsk" });
}

} // namespace

void bind_link_blocks(py::module& module)
{
    block_class<burst_transmitter>(module, "burst_transmitter")
        .def(py::init([](const code::sptr& code, const std::string& modulation) {
            return burst_transmitter::make(code, to_modulation(modulation));
        }));
    py::class_<reception>(module, "reception")
        .def_readonly("level", &reception::level)
        .def_readonly("es_n0", &reception::es_n0)
        .def_readonly("frequency_offset", &reception::frequency_offset)
        .def_readonly("bursts", &reception::bursts)
        .def_readonly("frames", &reception::frames);
    block_class<burst_receiver>(module, "burst_receiver")
        .def(py::init([](const code::sptr& code,
                         const std::string& modulation,
                         const py::kwargs& options) {
            return burst_receiver::make(
                code, to_modulation(modulation), to_options(options));
        }))
        .def("status",
             &burst_receiver::status,
             "The level in dBFS, the latest burst's es_n0 and frequency_offset, and the "
             "bursts and frames so far.");
    block_class<radio_drain>(module, "radio_drain").def(py::init(&radio_drain::make));
    module.def("owners_of",
               [](const gr::basic_block_sptr& block) { return block.use_count(); });
    block_class<driver_guard>(module, "driver_guard")
        .def(py::init(&driver_guard::make))
        .def("failure", &driver_guard::failure);
}

} // namespace gr::gcd::python
