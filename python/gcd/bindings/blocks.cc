// SPDX-License-Identifier: GPL-3.0-or-later
#include "common.h"

#include <gnuradio/gcd/fec.h>
#include <gnuradio/gcd/link_blocks.h>
#include <gnuradio/gcd/pdu_blocks.h>
#include <gnuradio/gcd/stream_blocks.h>

namespace gr::gcd::python {
namespace {

template <typename Block>
void bind_adjustments(block_class<Block>& bound)
{
    const auto set = [](Block& self, const std::string& name, const py::object& value) {
        const std::string text = to_text(value);
        const py::gil_scoped_release released;
        self.set_option(name, text);
    };
    bound
        .def("set_option",
             set,
             py::arg("name"),
             py::arg("value"),
             "Changes a decoder option, also while running.")
        .def("set_list_size",
             [=](Block& self, const py::object& size) { set(self, "list_size", size); })
        .def("set_max_queries",
             [=](Block& self, const py::object& count) {
                 set(self, "max_queries", count);
             })
        .def("options", [](const Block& self) { return to_dict(self.options()); });
}

std::size_t to_count(const char* name, long value)
{
    if (value < 0) {
        throw py::value_error(
            py::str("{} is {} but must not be negative").format(name, value));
    }
    return value;
}

//! A block's docstring, with a line for each of its \p keywords.
std::string block_help(std::string text, const std::vector<std::string>& keywords)
{
    static const std::map<std::string, const char*> meanings{
        { "input", "float, int8, or hard decisions as bits or packed" },
        { "packed", "the payload is in bytes, highest bit first, not one bit a byte" },
        { "packed_output", "so are the code bits" },
        { "pad", "fill a short last codeword with zeros" },
        { "any_length", "pad so that a decoder with this option can undo it" },
        { "sync_tag", "the key of a tag that marks a frame's first item" },
        { "frames_per_tag", "frames after each sync tag; 0 is all" },
        { "length_tag", "the key of a tagged stream's lengths, such as packet_len" },
        { "tags", "tag each frame with the fields of gcd.DecodeResult" },
        { "tag_keys", "only these tags" },
        { "threads", "that decode; frames stay in order" },
        { "on_fail", "pass or drop what is not ok; PDUs can also go to the port fail" },
        { "list_output", "add list_bits, list_metrics and list_ok to the metadata" },
        { "**kwargs", "decoder options, which help(gcd.decoder) lists" },
    };
    text += "\n";
    for (const std::string& keyword : keywords) {
        text += "\n" + keyword + ": " + meanings.at(keyword);
    }
    return text;
}

fail_policy to_policy(const std::string& word)
{
    return to_enum<fail_policy>("on_fail", word, { "pass", "drop", "port" });
}

template <typename Factory>
void bind_encoder(py::module& module, const char* name)
{
    module.def(
        name,
        [](const py::object& code,
           bool packed,
           bool packed_output,
           const std::string& sync_tag,
           long frames_per_tag,
           const std::string& length_tag,
           bool any_length) {
            return Factory::make(to_code(code),
                                 { packed,
                                   packed_output,
                                   sync_tag,
                                   to_count("frames_per_tag", frames_per_tag),
                                   length_tag,
                                   any_length });
        },
        py::arg("code"),
        py::kw_only(),
        py::arg("packed") = false,
        py::arg("packed_output") = false,
        py::arg("sync_tag") = "",
        py::arg("frames_per_tag") = 0,
        py::arg("length_tag") = "",
        py::arg("any_length") = false,
        block_help("A stream block: payload bits in, code bits out.",
                   { "packed",
                     "packed_output",
                     "sync_tag",
                     "frames_per_tag",
                     "length_tag",
                     "any_length" })
            .c_str());
}

template <typename Factory>
void bind_stream_decoder(py::module& module, const char* name)
{
    module.def(
        name,
        [](const py::object& code,
           const std::string& input,
           bool packed,
           bool tags,
           const std::string& sync_tag,
           long threads,
           long frames_per_tag,
           const std::string& length_tag,
           bool any_length,
           const std::string& on_fail,
           const std::vector<std::string>& tag_keys,
           const py::kwargs& options) {
            if (threads < 0) {
                throw py::value_error("threads is " + std::to_string(threads) +
                                      " but must be at least 1");
            }
            return Factory::make(to_code(code),
                                 to_options(options),
                                 { to_format(input),
                                   packed,
                                   tags,
                                   sync_tag,
                                   static_cast<std::size_t>(threads),
                                   to_count("frames_per_tag", frames_per_tag),
                                   length_tag,
                                   any_length,
                                   to_policy(on_fail),
                                   tag_keys });
        },
        py::arg("code"),
        py::kw_only(),
        py::arg("input") = "float",
        py::arg("packed") = false,
        py::arg("tags") = true,
        py::arg("sync_tag") = "",
        py::arg("threads") = 1,
        py::arg("frames_per_tag") = 0,
        py::arg("length_tag") = "",
        py::arg("any_length") = false,
        py::arg("on_fail") = "pass",
        py::arg("tag_keys") = py::tuple(),
        block_help(
            "A stream block: soft values in (positive means bit 1), payload bits out.",
            { "input",
              "packed",
              "tags",
              "sync_tag",
              "threads",
              "frames_per_tag",
              "length_tag",
              "any_length",
              "on_fail",
              "tag_keys",
              "**kwargs" })
            .c_str());
}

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
             py::arg("on_fail") = "pass",
             py::arg("list_output") = false,
             py::arg("any_length") = false)
        .def("malformed_count", &pdu_decoder::malformed_count);
    bind_adjustments(decoder);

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
}

link_modulation to_modulation(const std::string& word)
{
    return to_enum<link_modulation>("modulation", word, { "bpsk", "qpsk" });
}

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
}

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

void bind_blocks(py::module& module)
{
    const block_class<stream_encoder> encoder(module, "stream_encoder");
    block_class<stream_decoder> decoder(module, "stream_decoder");
    bind_adjustments(decoder);
    bind_encoder<linear_encoder>(module, "linear_encoder");
    bind_encoder<polar_encoder>(module, "polar_encoder");
    bind_stream_decoder<gcd_decoder>(module, "gcd_decoder");
    bind_stream_decoder<polar_scl_gcd_decoder>(module, "polar_scl_gcd_decoder");
    bind_pdu_blocks(module);
    bind_link_blocks(module);

    module.def(
        "fec_encoder",
        [](const py::object& code, bool packed) {
            return fec_encoder::make(to_code(code), packed);
        },
        py::arg("code"),
        py::kw_only(),
        py::arg("packed") = false,
        "An encoder object for gr-fec's blocks.");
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
