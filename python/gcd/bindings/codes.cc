// SPDX-License-Identifier: GPL-3.0-or-later
#include "code_state.h"
#include "core/catalog/code_spec.h"
#include "core/codes/operations.h"
#include "module.h"

#include <gnuradio/gcd/code_info.h>
#include <gnuradio/gcd/limits.h>
#include <gnuradio/gcd/nr.h>

#include <algorithm>

namespace gr::gcd::python {
namespace {

bit_rows rows_of(const py::handle& value, const std::string& name)
{
    const array_of<std::uint8_t> matrix = to_bits(value, name);
    if (matrix.ndim() != 2) {
        throw py::value_error(name + " has shape " +
                              std::string(py::str(matrix.attr("shape"))) +
                              " but must be (rows, N)");
    }
    const auto columns = static_cast<std::size_t>(matrix.shape(1));
    // No checks at all is the same code as one check of zeros.
    bit_rows rows(std::max<py::ssize_t>(matrix.shape(0), 1),
                  std::vector<std::uint8_t>(columns));
    for (py::ssize_t row = 0; row < matrix.shape(0); ++row) {
        std::copy_n(matrix.data() + row * columns, columns, rows[row].begin());
    }
    return rows;
}

array_of<std::uint8_t> to_array(const bit_rows& rows, std::size_t columns)
{
    array_of<std::uint8_t> matrix({ rows.size(), columns });
    std::uint8_t* out = matrix.mutable_data();
    for (const std::vector<std::uint8_t>& row : rows) {
        out = std::copy(row.begin(), row.end(), out);
    }
    return matrix;
}

array_of<std::uint8_t> encode(const code& self, const py::object& payload)
{
    const array_of<std::uint8_t> bits = to_bits(payload, "the payload");
    const std::size_t frames = count_frames(bits, self.k(), "the payload");
    auto codewords = array_for<std::uint8_t>(bits, { self.n() });
    std::uint8_t* const out = codewords.mutable_data();
    {
        const py::gil_scoped_release released;
        self.encode(bits.data(), frames, out);
    }
    return codewords;
}

py::object spec_of(const code& self)
{
    return py::module::import("os").attr("fsdecode")(py::bytes(self.spec()));
}

//! One step of derived_code(), which reads Python's many kinds of list.
auto step(const char* name)
{
    return [name](const code::sptr& self, const py::object& value) {
        return py::module::import("gnuradio.gcd.specs")
            .attr("derived_code")(self, py::arg(name) = value);
    };
}

std::string code_docstring()
{
    std::string text =
        "A binary block code: k payload bits in, n transmitted bits out.\n\n"
        "A spec names one, with n first:\n";
    for (const code_family& family : code_families()) {
        text += "\n" + family.example + "\n    " + family.description;
    }
    return text;
}

void bind_bch_payload(py::module& module)
{
    module.def(
        "pack_bch",
        [](const std::array<std::uint8_t, 24>& mib,
           const std::array<unsigned, 4>& timing,
           unsigned cell_id,
           unsigned l_max) {
            return nr::pack_bch(
                { mib, timing[0], timing[1], timing[2], timing[3] }, cell_id, l_max);
        });
    module.def("unpack_bch",
               [](const nr::bch_payload& payload, unsigned cell_id, unsigned l_max) {
                   const nr::bch_message message =
                       nr::unpack_bch(payload, cell_id, l_max);
                   return py::make_tuple(message.mib,
                                         message.sfn_lsb4,
                                         message.half_frame,
                                         message.kssb_msb,
                                         message.ssb_index_msb3);
               });
}

} // namespace

void bind_codes(py::module& module)
{
    py::class_<code, code::sptr>(module, "code", code_docstring().c_str())
        .def(py::init([](const py::object& spec) { return to_code(spec); }),
             py::arg("spec"),
             "The code that a spec such as 'golay:24,12' or 'polar:128,64,crc=crc11' "
             "names.")
        .def_property_readonly("n", &code::n, "Transmitted bits.")
        .def_property_readonly("k", &code::k, "Payload bits.")
        .def_property_readonly(
            "rate",
            [](const code& self) {
                return static_cast<double>(self.k()) / static_cast<double>(self.n());
            },
            "k / n. A CRC counts as overhead.")
        .def_property_readonly(
            "spec", spec_of, "What makes this code again, unless it came from an array.")
        .def_property_readonly("is_polar", &code::is_polar, "The polar decoders take it.")
        .def_property_readonly(
            "crc_length", &code::crc_length, "CRC bits that decide ok; 0 if none do.")
        .def_property_readonly(
            "crc_polynomial", &code::crc_polynomial, "As text; empty without a CRC.")
        .def("encode", encode, py::arg("bits"), "Bits of shape (..., k) to codewords.")
        .def(
            "generator_matrix",
            [](const code& self) { return to_array(generator_matrix(self), self.n()); },
            "G, of shape (k, n).")
        .def(
            "parity_check_matrix",
            [](const code& self) {
                return to_array(parity_check_matrix(self), self.n());
            },
            "H, with a column for each transmitted bit.")
        .def("minimum_distance",
             minimum_distance,
             "None unless the code or its dual is small.")
        .def("frozen_positions", frozen_positions, "Of a polar code, counted from 0.")
        .def("shorten",
             step("shorten"),
             py::arg("positions"),
             "The code with these bits fixed at 0 and not sent.")
        .def("puncture",
             step("puncture"),
             py::arg("positions"),
             "The code with these bits not sent.")
        .def("with_offset",
             step("offset"),
             py::arg("bits"),
             "The code with n bits, or a number, added to every codeword.")
        .def("with_whitening",
             step("whitening"),
             py::arg("name"),
             "The same with a sequence by name, such as 'pn9'.")
        .def("with_interleaver",
             step("interleaver"),
             py::arg("name"),
             "The code with its bits in another order: 'triangular' or 'random'.")
        .def("with_crc",
             step("outer_crc"),
             py::arg("crc"),
             "The code whose payload ends in a CRC, such as 'crc16,init=0xFFFF'.")
        .def(
            "with_payload_at",
            step("payload"),
            py::arg("positions"),
            "The same codewords, with the payload 'first', 'last' or at these positions.")
        .def(py::pickle(&state_of, &code_from_state))
        .def("__copy__", [](const py::object& self) { return self; }) // it is immutable
        .def("__deepcopy__", [](const py::object& self, const py::dict&) { return self; })
        .def("__str__", spec_of)
        .def("__repr__", [](const code& self) {
            return py::str("gcd.code({!r})").format(spec_of(self));
        });

    module.def("describe_bch", &operations::describe_bch);
    module.def(
        "code_from_parity_check",
        [](const py::object& h, const py::object& payload) {
            return step("payload")(code_of_matrix(rows_of(h, "H"), false), payload);
        },
        py::arg("H"),
        py::arg("payload") = py::none(),
        "The null space of H. Columns may be in any order and rows may be redundant. "
        "payload is \"first\", \"last\" or the position of each payload bit.");
    module.def(
        "code_from_generator",
        [](const py::object& g) { return code_of_matrix(rows_of(g, "G"), true); },
        py::arg("G"),
        "The code that encodes a payload as payload @ G.");
    module.attr("LONGEST_MATRIX") = limits::linear_length;
    module.def("with_steps", code_with_steps);
    module.def("files_named_in", [](const py::bytes& spec) {
        const std::vector<std::string> paths = files_named_in(spec);
        return std::vector<py::bytes>(paths.begin(), paths.end());
    });
    module.def("crc_length", crc_length_of);
    module.def("crc_names", crc_names, "The short names, each of a polynomial alone.");
    module.def("catalogued_crc_names",
               catalogued_crc_names,
               "The names of whole CRCs, with initial value, reflection and final mask.");
    module.def(
        "code_families",
        [] {
            py::list families;
            for (const code_family& family : code_families()) {
                families.append(
                    py::make_tuple(family.name, family.example, family.description));
            }
            return families;
        },
        "The name, an example spec and a description of each kind of code.");
    bind_bch_payload(module);
}

} // namespace gr::gcd::python
