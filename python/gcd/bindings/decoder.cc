// SPDX-License-Identifier: GPL-3.0-or-later
#include "result_type.h"
#include "signals.h"
#include "soft_batch.h"

#include "core/decoding/input_formats.h"
#include "core/decoding/outputs.h"
#include "core/threads/decoder_pool.h"
#include "module.h"

#include <gnuradio/gcd/decoder.h>

#include <chrono>

namespace gr::gcd::python {
namespace {

//! Ctrl-C is looked for between slices, and these take a few milliseconds.
constexpr std::size_t values_in_a_slice = 1 << 19;

//! As a NumPy scalar, which NumPy makes fastest from an array's item.
template <typename T>
py::object scalar_of(T value)
{
    // The GIL guards these. They are never freed, as Python ends before statics do.
    static auto& cell = *new array_of<T>(1);
    static auto& small_ones = *new std::array<py::object, 256>;
    const auto make = [&] {
        *cell.mutable_data() = value;
        return py::object(py::sequence(cell)[0]);
    };
    if constexpr (std::is_unsigned_v<T>) {
        if (const std::uint64_t index = value; index < small_ones.size()) {
            py::object& made = small_ones[index];
            return made ? made : made = make();
        }
    }
    return make();
}

//! A \p member of each frame's \p status, under the leading axes of the \p input.
template <typename T>
py::object column(const py::array& input,
                  const std::vector<frame_status>& status,
                  T frame_status::*member)
{
    if (input.ndim() == 1) {
        return scalar_of(status[0].*member);
    }
    array_of<T> result = array_for<T>(input, {});
    std::transform(
        status.begin(), status.end(), result.mutable_data(), std::mem_fn(member));
    return std::move(result);
}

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
          d_longest_slice(std::clamp<std::size_t>(values_in_a_slice / d_n, 1, 1024)),
          d_pool(d_code, d_given, checked_threads(threads))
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
    py::dict options() const { return to_dict(d_pool.any().options()); }
    std::vector<std::string> plan() const { return d_pool.any().plan(); }

    py::object decode(const py::object& values, const py::object& sent_or_none)
    {
        soft_batch soft = batch_of(values);
        py::object sent;
        if (!sent_or_none.is_none()) {
            const array_of<std::uint8_t> words = to_bits(sent_or_none, "sent");
            if (count_frames(words, d_n, "sent") != soft.frames) {
                throw py::value_error("sent must have as many frames as soft, " +
                                      std::to_string(soft.frames));
            }
            soft.items.sent = words.data();
            sent = words;
        }
        const decoder_options& options = d_pool.any().options();
        auto bits = array_for<std::uint8_t>(soft.array, { d_k });
        auto codewords = array_for<std::uint8_t>(soft.array, { d_n });
        std::vector<frame_status> status(soft.frames);
        decode_output out{ bits.mutable_data(), codewords.mutable_data(), status.data() };
        py::object soft_bits = py::none();
        if (options.soft_output) {
            auto llrs = array_for<float>(soft.array, { d_n });
            out.soft_bits = llrs.mutable_data();
            soft_bits = llrs;
        }
        in_slices(soft.frames, [&](decoder& each, std::size_t first, std::size_t count) {
            each.decode_items(
                soft.items.after(first * d_n), count, from_frame(out, first, d_n, d_k));
        });

        const auto each = [&](auto member, bool is_given = true) {
            return is_given ? column(soft.array, status, member) : py::none();
        };
        return d_decode_result(
            { bits,
              codewords,
              each(&frame_status::ok),
              each(&frame_status::exact),
              each(&frame_status::metric),
              each(&frame_status::queries),
              each(&frame_status::confidence, options.soft_output),
              soft_bits,
              each(&frame_status::rnti, !status.empty() && status[0].rnti >= 0),
              each(&frame_status::corrected),
              each(&frame_status::evidence),
              each(&frame_status::inverted, options.either_sign) });
    }

    array_of<std::uint8_t> decode_bits(const py::object& values)
    {
        const soft_batch soft = batch_of(values);
        auto bits = array_for<std::uint8_t>(soft.array, { d_k });
        std::uint8_t* const out = bits.mutable_data();
        in_slices(soft.frames, [&](decoder& each, std::size_t first, std::size_t count) {
            each.decode_items(
                soft.items.after(first * d_n), count, { out + first * d_k });
        });
        return bits;
    }

    py::object decode_list(const py::object& values)
    {
        const soft_batch soft = batch_of(values);
        const std::size_t size = *d_pool.any().options().list_size;
        auto bits = array_for<std::uint8_t>(soft.array, { size, d_k });
        auto codewords = array_for<std::uint8_t>(soft.array, { size, d_n });
        auto metrics = array_for<float>(soft.array, { size });
        auto ok = array_for<bool>(soft.array, { size });
        const list_output out{ bits.mutable_data(),
                               codewords.mutable_data(),
                               metrics.mutable_data(),
                               reinterpret_cast<std::uint8_t*>(ok.mutable_data()) };
        in_slices(soft.frames, [&](decoder& each, std::size_t first, std::size_t count) {
            std::vector<float> converted;
            each.decode_list(to_soft(converted,
                                     soft.items.after(first * d_n),
                                     count * d_n,
                                     each.options().positive_means),
                             count,
                             from_entry(out, first * size, d_n, d_k));
        });
        return d_list_result({ bits, codewords, metrics, ok });
    }

    array_of<double> latencies(const py::object& values)
    {
        const soft_batch soft = batch_of(values);
        array_of<double> result(static_cast<py::ssize_t>(soft.frames));
        double* const seconds = result.mutable_data();
        in_slices(soft.frames, [&](decoder& each, std::size_t first, std::size_t count) {
            std::vector<std::uint8_t> bits(d_k);
            for (std::size_t frame = 0; frame < count; ++frame) {
                const auto start = std::chrono::steady_clock::now();
                each.decode_items(
                    soft.items.after((first + frame) * d_n), 1, { bits.data() });
                seconds[first + frame] = std::chrono::duration<double>(
                                             std::chrono::steady_clock::now() - start)
                                             .count();
            }
        });
        return result;
    }

    py::list leaves()
    {
        const py::object make = py::module::import("gnuradio.gcd.results").attr("Leaf");
        py::list result;
        for (const leaf_report& leaf : alone([&] { return d_pool.leaves(); })) {
            result.append(make(leaf.offset,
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

    //! Without the GIL, and with no other Python thread in the pool.
    template <typename Action>
    std::invoke_result_t<Action> alone(Action action)
    {
        const py::gil_scoped_release released;
        const std::lock_guard lock(d_mutex);
        return action();
    }

    template <typename Work>
    void in_slices(std::size_t frames, const Work& work)
    {
        // Frames differ in how long they take, so each thread comes back several times.
        const std::size_t shares = threads() == 1 ? 1 : 4 * threads();
        const std::size_t slice =
            std::clamp<std::size_t>((frames + shares - 1) / shares, 1, d_longest_slice);
        alone([&] { d_pool.in_slices(frames, slice, std::cref(work), signal_watch()); });
    }

    code::sptr d_code;
    std::size_t d_n;
    std::size_t d_k;
    std::string d_input_name;
    input_format d_input;
    decoder_options d_given;
    std::size_t d_longest_slice;
    decoder_pool d_pool;
    std::mutex d_mutex;
    result_type d_decode_result{ "DecodeResult" };
    result_type d_list_result{ "ListResult" };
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
    module.def("option_texts", [](const py::kwargs& keywords) {
        const decoder_options options = to_options(keywords);
        py::dict texts;
        for (const std::string& name : decoder_options::names()) {
            texts[name.c_str()] = options.get(name);
        }
        return texts;
    });
    module.def("with_option",
               [](const std::string& text, const std::string& name, py::handle value) {
                   decoder_options options = decoder_options::parse(text);
                   options.set(name, to_text(value));
                   return options.to_string();
               });
}

} // namespace gr::gcd::python
