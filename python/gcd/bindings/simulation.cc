// SPDX-License-Identifier: GPL-3.0-or-later
#include "conversions.h"
#include "core/catalog/code_spec.h"
#include "core/threads/team.h"
#include "module.h"
#include "signals.h"

#include <gnuradio/gcd/simulation.h>

namespace gr::gcd::python {
namespace {

py::array run(simulator& self,
              double noise_level,
              std::uint64_t first,
              std::size_t count,
              std::uint64_t frame_limit)
{
    std::vector<error_counts> counts;
    {
        const py::gil_scoped_release released;

        counts = self.run(noise_level, first, count, frame_limit, signal_watch());
    }
    return array_of<error_counts>(static_cast<py::ssize_t>(counts.size()), counts.data());
}

array_of<std::uint64_t> ranks(const array_of<float>& llrs, std::uint64_t limit)
{
    const auto rows = llrs.unchecked<2>();
    array_of<std::uint64_t> result(rows.shape(0));
    for (py::ssize_t row = 0; row < rows.shape(0); ++row) {
        result.mutable_at(row) = rank_of_true_pattern(
            { rows.data(row, 0), rows.data(row, 0) + rows.shape(1) }, limit);
        check_signals();
    }
    return result;
}

} // namespace

void bind_simulation(py::module& module)
{
    PYBIND11_NUMPY_DTYPE(error_counts,
                         frames,
                         frame_errors,
                         bit_errors,
                         list_errors,
                         undetected_errors,
                         inexact_frames,
                         queries,
                         predicted_errors,
                         seconds,
                         exhausted_frames);

    py::enum_<channel_kind>(module, "channel_kind")
        .value("awgn", channel_kind::awgn)
        .value("rayleigh", channel_kind::rayleigh)
        .value("bsc", channel_kind::bsc)
        .value("bec", channel_kind::bec);

    py::class_<simulator, simulator::sptr>(module, "simulator")
        .def(py::init([](const code::sptr& code,
                         const std::vector<std::string>& decoders,
                         channel_kind channel,
                         std::size_t bits_per_symbol,
                         std::size_t coherence,
                         std::uint64_t seed,
                         long threads) {
            std::vector<decoder_options> options(decoders.size());
            std::transform(decoders.begin(),
                           decoders.end(),
                           options.begin(),
                           decoder_options::parse);
            return simulator::make(code,
                                   options,
                                   { channel, bits_per_symbol, coherence },
                                   seed,
                                   checked_threads(threads));
        }))
        .def_property_readonly("frames_per_chunk", &simulator::frames_per_chunk)
        .def("run", run);
    module.def("has_step", has_step);
    module.def("ranks_of_true_patterns", ranks);
}

} // namespace gr::gcd::python
