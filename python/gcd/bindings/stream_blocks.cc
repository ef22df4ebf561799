// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks.h"
#include "core/threads/team.h"
#include "module.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer.h>
#include <gnuradio/buffer_reader.h>
#include <gnuradio/gcd/stream_blocks.h>

#include <set>
#include <variant>

namespace gr::gcd::python {

namespace {

std::string to_sync_word(const py::object& word)
{
    if (!py::isinstance<py::str>(word)) {
        throw py::value_error(py::str("sync_word is {!r} but must be text such as "
                                      "'0x1ACFFC1D', so that leading zeros count")
                                  .format(word));
    }
    return word.cast<std::string>();
}

//! Asks the nearest stream decoder on each path that leads to a block that is starting.
void ask_for_corrected(const gr::block_sptr& reader)
{
    std::vector<gr::block_sptr> open{ reader };
    std::set<gr::block_sptr> seen;
    while (!open.empty()) {
        const gr::block_sptr block = std::move(open.back());
        open.pop_back();
        if (const auto decoder = std::dynamic_pointer_cast<stream_decoder>(block)) {
            decoder->ask_for_corrected();
        } else if (seen.insert(block).second) {
            for (int port = 0; port < block->detail()->ninputs(); ++port) {
                open.push_back(block->detail()->input(port)->buffer()->link());
            }
        }
    }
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
           bool any_length,
           const py::object& sync_word,
           long frames_per_word) {
            return Factory::make(to_code(code),
                                 { packed,
                                   packed_output,
                                   sync_tag,
                                   to_count("frames_per_tag", frames_per_tag),
                                   length_tag,
                                   any_length,
                                   to_sync_word(sync_word),
                                   to_count("frames_per_word", frames_per_word) });
        },
        py::arg("code"),
        py::kw_only(),
        py::arg("packed") = false,
        py::arg("packed_output") = false,
        py::arg("sync_tag") = "",
        py::arg("frames_per_tag") = 0,
        py::arg("length_tag") = "",
        py::arg("any_length") = false,
        py::arg("sync_word") = "",
        py::arg("frames_per_word") = 1,
        block_help("A stream block: payload bits in, code bits out.",
                   { "packed",
                     "packed_output",
                     "sync_tag",
                     "frames_per_tag",
                     "length_tag",
                     "any_length",
                     "sync_word",
                     "frames_per_word" })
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
           const std::variant<bool, std::string>& tags,
           const std::string& sync_tag,
           long threads,
           long frames_per_tag,
           const std::string& length_tag,
           bool any_length,
           const std::string& on_fail,
           const std::vector<std::string>& tag_keys,
           const py::kwargs& options) {
            return Factory::make(to_code(code),
                                 to_options(options),
                                 { to_format(input),
                                   packed,
                                   to_switch("tags", tags),
                                   sync_tag,
                                   checked_threads(threads),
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
        py::arg("tags") = "auto",
        py::arg("sync_tag") = "",
        py::arg("threads") = 1,
        py::arg("frames_per_tag") = 0,
        py::arg("length_tag") = "",
        py::arg("any_length") = false,
        py::arg("on_fail") = "auto",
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

void bind_frame_sync(py::module& module)
{
    block_class<frame_sync>(
        module,
        "frame_sync",
        block_help(
            "A stream block between a modem and a decoder: soft bits of any scale "
            "in; whole, upright codewords out, as true LLRs. Without a sync word it "
            "finds them by decoding.",
            { "sync_word", "frames_per_word", "bits_per_symbol" })
            .c_str())
        .def(py::init([](const py::object& code,
                         const py::object& sync_word,
                         long frames_per_word,
                         long bits_per_symbol) {
                 return frame_sync::make(
                     to_code(code),
                     { to_sync_word(sync_word),
                       to_count("frames_per_word", frames_per_word),
                       to_count("bits_per_symbol", bits_per_symbol) });
             }),
             py::arg("code"),
             py::arg("sync_word") = "",
             py::arg("frames_per_word") = 1,
             py::arg("bits_per_symbol") = 1);
}

} // namespace

void bind_stream_blocks(py::module& module)
{
    const block_class<stream_encoder> encoder(module, "stream_encoder");
    block_class<stream_decoder> decoder(module, "stream_decoder");
    bind_decoder_methods(decoder);
    module.def("ask_for_corrected", ask_for_corrected);
    bind_frame_sync(module);
    bind_encoder<linear_encoder>(module, "linear_encoder");
    bind_encoder<polar_encoder>(module, "polar_encoder");
    bind_stream_decoder<gcd_decoder>(module, "gcd_decoder");
    bind_stream_decoder<polar_scl_gcd_decoder>(module, "polar_scl_gcd_decoder");
}

} // namespace gr::gcd::python
