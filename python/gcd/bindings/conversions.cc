// SPDX-License-Identifier: GPL-3.0-or-later
#include "conversions.h"

namespace gr::gcd::python {
namespace {

//! As np.asarray(), without a call into Python. ensure() alone would hide its error.
py::array as_array(const py::object& value)
{
    const py::array array = py::array::ensure(value);
    return array ? array : py::array(value);
}

template <typename T>
bool are_bits(const array_of<T>& values)
{
    return std::all_of(values.data(), values.data() + values.size(), [](T value) {
        return value * (1 - value) == 0; // with no branch on random bits
    });
}

//! The quick ways to tell. False leaves it open.
bool is_plainly_bits(const py::array& numbers)
{
    // NumPy's calls take microseconds, as long as a loop over so many values.
    constexpr py::ssize_t few = 2048;
    const bool is_unsigned = numbers.dtype().kind() == 'u';
    if (numbers.size() > few) {
        return is_unsigned && numbers.attr("max")().cast<std::uint64_t>() <= 1;
    }
    return is_unsigned && numbers.itemsize() == 1 ? are_bits<std::uint8_t>(numbers)
                                                  : are_bits<double>(numbers);
}

} // namespace

std::string to_text(const py::handle& value)
{
    if (value.is_none()) {
        return "default";
    }
    // NumPy 2 would print the members of a list as np.int64(3).
    if (py::isinstance<py::list>(value) || py::isinstance<py::tuple>(value)) {
        std::string text;
        for (const py::handle& member : value) {
            text += (text.empty() ? "" : "/") + to_text(member);
        }
        return text;
    }
    return py::hasattr(value, "tolist") ? to_text(value.attr("tolist")())
                                        : std::string(py::str(value));
}

decoder_options to_options(const py::kwargs& keywords)
{
    std::string text;
    decoder_options options;
    for (const auto& [key, value] : keywords) {
        const std::string name = py::str(key);
        if (name == "options") {
            text = py::str(value);
        } else {
            options.set(name, to_text(value));
        }
    }
    options.update(text);
    return options;
}

py::dict to_dict(const decoder_options& options)
{
    const py::object parse = py::module::import("json").attr("loads");
    py::dict result;
    for (const std::string& name : decoder_options::names()) {
        const std::string text = options.get(name);
        const bool is_literal =
            text == "true" || text == "false" ||
            (!text.empty() &&
             text.find_first_not_of("0123456789.e+-") == std::string::npos);
        const py::object value = is_literal ? parse(text) : py::str(text);
        result[name.c_str()] = text == "default" ? py::none() : value;
    }
    return result;
}

code::sptr to_code(const py::handle& value)
{
    if (py::isinstance<code>(value)) {
        return value.cast<code::sptr>();
    }
    if (!py::isinstance<py::str>(value)) {
        throw py::value_error("code is " + std::string(py::repr(value)) +
                              " but must be a gcd.code or a spec such as 'golay:24,12'");
    }
    // File names need not be valid UTF-8.
    return code::make(
        py::module::import("os").attr("fsencode")(value).cast<std::string>());
}

array_of<std::uint8_t> to_bits(const py::handle& value, const std::string& what)
{
    const bool is_sparse =
        !py::isinstance<py::array>(value) && py::hasattr(value, "toarray");
    const py::array array = as_array(
        is_sparse ? value.attr("toarray")() : py::reinterpret_borrow<py::object>(value));
    const char kind = array.dtype().kind();
    if (std::string("biuf").find(kind) == std::string::npos) {
        throw py::value_error(what + " has dtype " + std::string(py::str(array.dtype())) +
                              " but must hold the numbers 0 and 1");
    }
    if (kind != 'b' && !is_plainly_bits(array)) {
        const py::array wrong = array[array.attr("__ne__")(0) & array.attr("__ne__")(1)];
        if (wrong.size() > 0) {
            throw py::value_error(what + " holds " +
                                  std::string(py::str(wrong[py::int_(0)])) +
                                  " but bits must be 0 or 1");
        }
    }
    return array;
}

std::size_t
count_frames(const py::array& array, std::size_t width, const std::string& what)
{
    if (array.ndim() < 1 ||
        static_cast<std::size_t>(array.shape(array.ndim() - 1)) != width) {
        throw py::value_error(what + " has shape " +
                              std::string(py::str(array.attr("shape"))) +
                              " but must be (..., " + std::to_string(width) + ")");
    }
    return array.size() / width;
}

} // namespace gr::gcd::python
