// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/gcd/block_options.h>
#include <gnuradio/gcd/code.h>
#include <gnuradio/gcd/decoder_options.h>

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <algorithm>
#include <string>
#include <vector>

namespace py = pybind11;

namespace gr::gcd::python {

// Between Python's values and the library's.

template <typename T>
using array_of = py::array_t<T, py::array::c_style | py::array::forcecast>;

//! A value as decoder_options::set() reads it. None is the default.
std::string to_text(const py::handle& value);

//! Keyword arguments, then an optional options="name=value,..." on top of them.
decoder_options to_options(const py::kwargs& keywords);
py::dict to_dict(const decoder_options& options);

//! The enumerator whose place is that of \p word among \p words.
template <typename Enum>
Enum to_enum(const std::string& name,
             const std::string& word,
             const std::vector<std::string>& words)
{
    const auto found = std::find(words.begin(), words.end(), word);
    if (found == words.end()) {
        throw py::value_error(py::str("{} is {!r} but must be one of {}")
                                  .format(name, word, py::str(", ").attr("join")(words)));
    }
    return static_cast<Enum>(found - words.begin());
}

inline input_format to_format(const std::string& word)
{
    return to_enum<input_format>("input", word, { "float", "int8", "bits", "packed" });
}

//! A code object, or the code that a spec names.
code::sptr to_code(const py::handle& value);

//! An array of zeros and ones. \p what names it in the ValueError for any other value.
array_of<std::uint8_t> to_bits(const py::handle& value, const std::string& what);

//! Checks for a shape of (..., width), and returns the number of frames.
std::size_t
count_frames(const py::array& array, std::size_t width, const std::string& what);

//! An array to be filled, with an entry of this \p shape for each frame of \p input.
template <typename T>
array_of<T> array_for(const py::array& input, std::initializer_list<std::size_t> shape)
{
    std::vector<py::ssize_t> axes;
    axes.reserve(input.ndim() + shape.size());
    axes.assign(input.shape(), input.shape() + input.ndim() - 1);
    axes.insert(axes.end(), shape.begin(), shape.end());
    return array_of<T>(std::move(axes));
}

} // namespace gr::gcd::python
