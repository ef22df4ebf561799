// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks.h"
#include "module.h"
#include "support/team.h"

#include <gnuradio/gcd/stream_blocks.h>

namespace gr::gcd::python {

namespace {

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
            return Factory::make(to_code(code),
                                 to_options(options),
                                 { to_format(input),
                                   packed,
                                   tags,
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

} // namespace

void bind_stream_blocks(py::module& module)
{
    const block_class<stream_encoder> encoder(module, "stream_encoder");
    block_class<stream_decoder> decoder(module, "stream_decoder");
    bind_adjustments(decoder);
    bind_encoder<linear_encoder>(module, "linear_encoder");
    bind_encoder<polar_encoder>(module, "polar_encoder");
    bind_stream_decoder<gcd_decoder>(module, "gcd_decoder");
    bind_stream_decoder<polar_scl_gcd_decoder>(module, "polar_scl_gcd_decoder");
}

} // namespace gr::gcd::python
