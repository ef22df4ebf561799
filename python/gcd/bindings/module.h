// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <pybind11/pybind11.h>

namespace gr::gcd::python {

// Each is in the file of its name.

void bind_codes(pybind11::module& module);
void bind_decoder(pybind11::module& module);
void bind_simulation(pybind11::module& module);
void bind_stream_blocks(pybind11::module& module);
void bind_pdu_blocks(pybind11::module& module);
void bind_link_blocks(pybind11::module& module);
void bind_fec(pybind11::module& module);
void bind_receivers(pybind11::module& module);
void bind_qam(pybind11::module& module);

} // namespace gr::gcd::python
