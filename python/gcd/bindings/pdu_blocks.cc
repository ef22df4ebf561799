// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks.h"
#include "blocks/coding/padding.h"
#include "module.h"

#include <gnuradio/gcd/pdu_blocks.h>

namespace gr::gcd::python {

void bind_pdu_blocks(py::module& module)
{
    block_class<pdu_encoder>(
        module,
        "pdu_encoder",
        block_help("PDUs of payload bits in, PDUs of code bits out.",
                   { "packed", "packed_output", "pad", "any_length" })
            .c_str())
        .def(py::init([](const py::object& code,
                         bool packed,
                         bool packed_output,
                         bool pad,
                         bool any_length) {
                 return pdu_encoder::make(to_code(code),
                                          { packed, packed_output, pad, any_length });
             }),
             py::arg("code"),
             py::kw_only(),
             py::arg("packed") = false,
             py::arg("packed_output") = false,
             py::arg("pad") = false,
             py::arg("any_length") = false)
        .def("malformed_count", &pdu_encoder::malformed_count);

    block_class<pdu_decoder> decoder(
        module,
        "pdu_decoder",
        block_help(
            "PDUs of soft values in (positive means bit 1), PDUs of payload bits out.",
            { "input", "packed", "on_fail", "list_output", "any_length", "**kwargs" })
            .c_str());
    decoder
        .def(py::init([](const py::object& code,
                         const std::string& input,
                         bool packed,
                         const std::string& on_fail,
                         bool list_output,
                         bool any_length,
                         const py::kwargs& options) {
                 return pdu_decoder::make(to_code(code),
                                          to_options(options),
                                          { to_format(input),
                                            packed,
                                            to_policy(on_fail),
                                            list_output,
                                            any_length });
             }),
             py::arg("code"),
             py::kw_only(),
             py::arg("input") = "float",
             py::arg("packed") = false,
             py::arg("on_fail") = "auto",
             py::arg("list_output") = false,
             py::arg("any_length") = false)
        .def("malformed_count", &pdu_decoder::malformed_count);
    bind_decoder_methods(decoder);

    block_class<pdu_padder>(
        module,
        "pdu_padder",
        "Pads PDUs to whole codewords, for gr-fec's blocks. overhead is the items, such "
        "as a CRC's, that are added before the encoder.")
        .def(py::init([](const py::object& code, bool packed, long overhead) {
                 return pdu_padder::make(
                     to_code(code), packed, to_count("overhead", overhead));
             }),
             py::arg("code"),
             py::kw_only(),
             py::arg("packed") = true,
             py::arg("overhead") = 0);
    block_class<pdu_unpadder>(module, "pdu_unpadder", "Takes a pdu_padder's padding off.")
        .def(py::init(&pdu_unpadder::make), py::kw_only(), py::arg("packed") = true);

    module.def("with_end_marker",
               [](std::vector<std::uint8_t> bits, std::size_t multiple) {
                   add_end_marker(bits, multiple);
                   return bits;
               });
    module.def("length_before_marker", [](const array_of<std::uint8_t>& bits) {
        return length_before_marker(bits.data(), bits.size(), false);
    });
}

} // namespace gr::gcd::python
