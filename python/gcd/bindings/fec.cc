// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks.h"
#include "module.h"

#include <gnuradio/gcd/fec.h>

namespace gr::gcd::python {

namespace {

//! Calls a FECAPI object on each row, with no flowgraph around it, for benchmarks.
template <typename Coder, typename In>
array_of<std::uint8_t> run_coder(Coder& coder, array_of<In> rows)
{
    const std::size_t in_size = coder.get_input_size();
    const std::size_t out_size = coder.get_output_size();
    const std::size_t frames = count_frames(rows, in_size, "the input");
    array_of<std::uint8_t> result({ frames, out_size });
    In* const in = rows.mutable_data();
    std::uint8_t* const out = result.mutable_data();
    for (std::size_t frame = 0; frame < frames; ++frame) {
        coder.generic_work(in + frame * in_size, out + frame * out_size);
    }
    return result;
}

} // namespace

void bind_fec(py::module& module)
{
    module.def(
        "fec_encoder",
        [](const py::object& code, bool packed) {
            return fec_encoder::make(to_code(code), packed);
        },
        py::arg("code"),
        py::kw_only(),
        py::arg("packed") = false,
        "An encoder object for gr-fec's blocks.");
    py::class_<fec_decoder, gr::fec::generic_decoder, std::shared_ptr<fec_decoder>>(
        module, "adjustable_fec_decoder", py::multiple_inheritance())
        .def("set_option",
             &set_option_of<fec_decoder>,
             py::arg("name"),
             py::arg("value"),
             "Changes a decoder option, also while running.")
        .def("options", [](const fec_decoder& self) { return to_dict(self.options()); });
    module.def(
        "fec_decoder",
        [](const py::object& code, const py::kwargs& options) {
            return fec_decoder::make(to_code(code), to_options(options));
        },
        py::arg("code"),
        "A decoder object for gr-fec's blocks. Keywords are decoder options.");
    module.def("run_fec_encoder", run_coder<gr::fec::generic_encoder, std::uint8_t>);
    module.def("run_fec_decoder", run_coder<gr::fec::generic_decoder, float>);
}

} // namespace gr::gcd::python
