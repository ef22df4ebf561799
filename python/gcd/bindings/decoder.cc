// SPDX-License-Identifier: GPL-3.0-or-later
#include "decoder_pool.h"
#include "soft_batch.h"

#include "decoding/input_formats.h"
#include "decoding/outputs.h"
#include "module.h"

#include <gnuradio/gcd/decoder.h>

#include <chrono>

namespace gr::gcd::python {
namespace {

//! A decoder that takes and gives NumPy arrays, and that Python threads may share.
class array_decoder
{
public:
    array_decoder(const py::object& code,
                  const std::string& input,
                  int threads,
                  const py::kwargs& options)
        : d_code(to_code(code)),
          d_n(d_code->n()),
          d_k(d_code->k()),
          d_input_name(input),
          d_input(to_format(input)),
          d_given(to_options(options)),
          d_pool(d_code, d_given, threads)
    {
    }

    //! The options as given: a default that is filled in may depend on the machine.
    py::tuple state() const
    {
        py::dict texts;
        for (const std::string& name : decoder_options::names()) {
            texts[name.c_str()] = d_given.get(name);
        }
        return py::make_tuple(d_code, d_input_name, threads(), texts);
    }

    static std::unique_ptr<array_decoder> from_state(const py::tuple& state)
    {
        return std::make_unique<array_decoder>(state[0],
                                               state[1].cast<std::string>(),
                                               state[2].cast<int>(),
                                               state[3].cast<py::kwargs>());
    }

    std::size_t threads() const { return d_pool.threads(); }
    const code::sptr& get_code() const { return d_code; }
    py::dict options() const { return to_dict(d_pool.options()); }
    std::vector<std::string> plan() const { return d_pool.plan(); }

    py::object decode(const py::object& values, const py::object& sent_or_none)
    {
        soft_batch soft = batch_of(values);
        array_of<std::uint8_t> sent;
        if (!sent_or_none.is_none()) {
            sent = to_bits(sent_or_none, "sent");
            if (count_frames(sent, d_n, "sent") != soft.frames) {
                throw py::value_error("sent must have as many frames as soft, " +
                                      std::to_string(soft.frames));
            }
        }
        const bool soft_output = d_pool.options().soft_output;
        array_of<std::uint8_t> bits({ soft.frames, d_k });
        array_of<std::uint8_t> codewords({ soft.frames, d_n });
        array_of<float> soft_bits({ soft_output ? soft.frames : 0, d_n });
        std::vector<frame_status> status(soft.frames);
        const decode_output out{ bits.mutable_data(),
                                 codewords.mutable_data(),
                                 status.data(),
                                 soft_output ? soft_bits.mutable_data() : nullptr };
        soft.items.sent = sent_or_none.is_none() ? nullptr : sent.data();
        in_slices(soft,
                  [&](decoder& each,
                      const input_items& slice,
                      std::size_t first,
                      std::size_t count) {
                      each.decode_items(slice, count, from_frame(out, first, d_n, d_k));
                  });

        const auto column = [&](auto member) {
            array_of<std::decay_t<decltype(status[0].*member)>> result(
                static_cast<py::ssize_t>(status.size()));
            std::transform(
                status.begin(), status.end(), result.mutable_data(), std::mem_fn(member));
            return soft.shaped(result);
        };
        const bool has_rnti = !status.empty() && status[0].rnti >= 0;
        return result_type("DecodeResult")(
            soft.shaped(bits),
            soft.shaped(codewords),
            column(&frame_status::ok),
            column(&frame_status::exact),
            column(&frame_status::metric),
            column(&frame_status::queries),
            soft_output ? column(&frame_status::confidence) : py::none(),
            soft_output ? soft.shaped(soft_bits) : py::none(),
            has_rnti ? column(&frame_status::rnti) : py::none(),
            column(&frame_status::corrected),
            column(&frame_status::evidence),
            d_pool.options().either_sign ? column(&frame_status::inverted) : py::none());
    }

    py::object decode_bits(const py::object& values)
    {
        const soft_batch soft = batch_of(values);
        array_of<std::uint8_t> bits({ soft.frames, d_k });
        std::uint8_t* const out = bits.mutable_data();
        in_slices(soft,
                  [&](decoder& each,
                      const input_items& slice,
                      std::size_t first,
                      std::size_t count) {
                      each.decode_items(slice, count, { out + first * d_k });
                  });
        return soft.shaped(bits);
    }

    py::object decode_list(const py::object& values)
    {
        const soft_batch soft = batch_of(values);
        const std::size_t size = *d_pool.options().list_size;
        array_of<std::uint8_t> bits({ soft.frames, size, d_k });
        array_of<std::uint8_t> codewords({ soft.frames, size, d_n });
        array_of<float> metrics({ soft.frames, size });
        array_of<std::uint8_t> ok({ soft.frames, size });
        const list_output out{ bits.mutable_data(),
                               codewords.mutable_data(),
                               metrics.mutable_data(),
                               ok.mutable_data() };
        in_slices(
            soft,
            [&](decoder& each,
                const input_items& slice,
                std::size_t first,
                std::size_t count) {
                std::vector<float> converted;
                each.decode_list(
                    to_soft(converted, slice, count * d_n, each.options().positive_means),
                    count,
                    from_entry(out, first * size, d_n, d_k));
            });
        return result_type("ListResult")(soft.shaped(bits),
                                         soft.shaped(codewords),
                                         soft.shaped(metrics),
                                         soft.shaped(ok.attr("view")("bool")));
    }

    array_of<double> latencies(const py::object& values)
    {
        const soft_batch soft = batch_of(values);
        array_of<double> result(static_cast<py::ssize_t>(soft.frames));
        double* const seconds = result.mutable_data();
        in_slices(soft,
                  [&](decoder& each,
                      const input_items& slice,
                      std::size_t first,
                      std::size_t count) {
                      std::vector<std::uint8_t> bits(d_k);
                      for (std::size_t frame = 0; frame < count; ++frame) {
                          const auto start = std::chrono::steady_clock::now();
                          each.decode_items(slice.after(frame * d_n), 1, { bits.data() });
                          seconds[first + frame] =
                              std::chrono::duration<double>(
                                  std::chrono::steady_clock::now() - start)
                                  .count();
                      }
                  });
        return result;
    }

    py::list leaves()
    {
        py::list result;
        for (const leaf_report& leaf : d_pool.leaves()) {
            result.append(result_type("Leaf")(leaf.offset,
                                              leaf.length,
                                              leaf.dimension,
                                              leaf.exhaustive,
                                              leaf.frames,
                                              leaf.processors,
                                              leaf.queries,
                                              leaf.rounds));
        }
        return result;
    }

private:
    soft_batch batch_of(const py::object& values) const
    {
        return { values, d_n, d_input };
    }

    static py::object result_type(const char* name)
    {
        return py::module::import("gnuradio.gcd.results").attr(name);
    }

    template <typename Work>
    void in_slices(const soft_batch& soft, Work work)
    {
        const auto on_slice = [&](decoder& each, std::size_t first, std::size_t count) {
            work(each, soft.items.after(first * d_n), first, count);
        };
        d_pool.in_slices(soft.frames, std::cref(on_slice));
    }

    code::sptr d_code;
    std::size_t d_n;
    std::size_t d_k;
    std::string d_input_name;
    input_format d_input;
    decoder_options d_given;
    decoder_pool d_pool;
};

std::string decoder_docstring()
{
    std::string text =
        "Turns soft values into payload bits. A positive value means bit 1 unless\n"
        "positive_means=0; NaN is an erasure. help(gcd.DecodeResult) explains the "
        "results.\n\n"
        "code: a gcd.code, or its spec\n"
        "input: float or int8 for soft values; bits for 0 and 1; packed for "
        "np.packbits()\n"
        "threads: share the frames of a call; the results are the same\n"
        "options: any of those below as text, such as \"gcd,list_size=2\"\n";
    for (const option_description& option : decoder_options::describe()) {
        text += "\n" + option.name + ": " + option.help;
        for (std::size_t index = 0;
             option.kind == "choice" && index < option.choices.size();
             ++index) {
            text += (index == 0 ? "; one of " : ", ") + option.choices[index].first;
        }
        if (option.default_value != "default" && !option.default_value.empty()) {
            text += " (default: " + option.default_value + ")";
        }
    }
    return text;
}

} // namespace

void bind_decoder(py::module& module)
{
    py::class_<option_description>(module, "option_description")
        .def_readonly("name", &option_description::name)
        .def_readonly("help", &option_description::help)
        .def_readonly("kind", &option_description::kind)
        .def_readonly("choices", &option_description::choices);
    module.def("describe_decoder_options", decoder_options::describe);

    py::class_<array_decoder>(module, "decoder", decoder_docstring().c_str())
        .def(py::init<const py::object&, const std::string&, int, const py::kwargs&>(),
             py::arg("code"),
             py::kw_only(),
             py::arg("input") = "float",
             py::arg("threads") = 1)
        .def(py::pickle([](const array_decoder& self) { return self.state(); },
                        &array_decoder::from_state))
        .def_property_readonly("threads", &array_decoder::threads)
        .def_property_readonly("code", &array_decoder::get_code)
        .def_property_readonly("options",
                               &array_decoder::options,
                               "The options in force, defaults included.")
        .def_property_readonly("plan",
                               &array_decoder::plan,
                               "The steps that a frame takes, for people to read.")
        .def("decode",
             &array_decoder::decode,
             py::arg("soft"),
             py::arg("sent") = py::none(),
             "Decodes shape (..., n). Algorithm genie needs the codewords "
             "sent.")
        .def("decode_bits",
             &array_decoder::decode_bits,
             py::arg("soft"),
             "decode(soft).bits, with no work spent on the rest.")
        .def("decode_list",
             &array_decoder::decode_list,
             py::arg("soft"),
             "Each frame's whole list, lightest first.")
        .def("latencies",
             &array_decoder::latencies,
             py::arg("soft"),
             "The seconds that each frame takes when it is decoded alone.")
        .def("leaves",
             &array_decoder::leaves,
             "A polar decoder's pruned tree, left to right.");
    module.def("decoder_option_names", decoder_options::names);
}

} // namespace gr::gcd::python
