// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "conversions.h"

#include <gnuradio/block.h>

#include <map>
#include <variant>

namespace gr::gcd::python {

// What the blocks' bindings share.

template <typename Block>
using block_class = py::class_<Block, gr::block, gr::basic_block, std::shared_ptr<Block>>;

template <typename Decoder>
void set_option_of(Decoder& self, const std::string& name, const py::object& value)
{
    const std::string text = to_text(value);
    const py::gil_scoped_release released;
    self.set_option(name, text);
}

template <typename Block>
void bind_decoder_methods(block_class<Block>& bound)
{
    const auto set = &set_option_of<Block>;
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
        .def("failed_count",
             &Block::failed_count,
             "The packets so far that were not ok, or a plain stream's frames.")
        .def("options", [](const Block& self) { return to_dict(self.options()); });
}

inline std::size_t to_count(const char* name, long value)
{
    if (value < 0) {
        throw py::value_error(
            py::str("{} is {} but must not be negative").format(name, value));
    }
    return value;
}

//! Empty for "auto".
inline std::optional<bool> to_switch(const char* name,
                                     const std::variant<bool, std::string>& value)
{
    if (const bool* const is_on = std::get_if<bool>(&value)) {
        return *is_on;
    }
    if (const auto& word = std::get<std::string>(value); word != "auto") {
        throw py::value_error(
            py::str("{} is {!r} but must be 'auto', True or False").format(name, word));
    }
    return std::nullopt;
}

//! A block's docstring, with a line for each of its \p keywords.
inline std::string block_help(std::string text, const std::vector<std::string>& keywords)
{
    static const std::map<std::string, const char*> meanings{
        { "input", "float, int8, or hard decisions as bits or packed" },
        { "packed", "the payload is in bytes, highest bit first, not one bit a byte" },
        { "packed_output", "so are the code bits" },
        { "pad", "fill a short last codeword with zeros" },
        { "any_length", "pad so that a decoder with this option can undo it" },
        { "sync_tag", "the key of a tag that marks a frame's first item" },
        { "frames_per_tag", "frames after each sync tag; 0 is all" },
        { "sync_word", "bits such as '0x1ACFFC1D' that the encoder sends before frames" },
        { "frames_per_word", "codewords after each sync word" },
        { "bits_per_symbol", "1, or 2 for QPSK, whose carrier may be 90 degrees off" },
        { "length_tag", "the key of a tagged stream's lengths, such as packet_len" },
        { "tags",
          "True tags each frame with the fields of gcd.DecodeResult. auto tags ok where "
          "it is false, and what an option asks for" },
        { "tag_keys", "tag each frame with just these" },
        { "threads", "that decode; frames stay in order" },
        { "on_fail",
          "for what is not ok: pass, drop, or port for a PDU's fail port. auto sends a "
          "PDU there, drops a tagged packet, and passes a plain stream's frame" },
        { "list_output", "add list_bits, list_metrics and list_ok to the metadata" },
        { "**kwargs", "decoder options, which help(gcd.decoder) lists" },
    };
    text += "\n";
    for (const std::string& keyword : keywords) {
        text += "\n" + keyword + ": " + meanings.at(keyword);
    }
    return text;
}

inline fail_policy to_policy(const std::string& word)
{
    return to_enum<fail_policy>("on_fail", word, { "pass", "drop", "port", "auto" });
}

} // namespace gr::gcd::python
