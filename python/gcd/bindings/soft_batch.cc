// SPDX-License-Identifier: GPL-3.0-or-later
#include "soft_batch.h"

namespace gr::gcd::python {
namespace {

py::module numpy() { return py::module::import("numpy"); }

py::array signed_values(const py::array& given, input_format format)
{
    const char kind = given.dtype().kind();
    if (format == input_format::int8 && kind == 'u' && given.itemsize() == 1) {
        return given.attr("view")("int8"); // as GNU Radio's streams of bytes carry them
    }
    if (kind != 'f' && kind != 'i') {
        throw py::value_error("soft has dtype " + std::string(py::str(given.dtype())) +
                              " but must be real and signed; for hard bits make the "
                              "decoder with input=\"bits\", or pass 2.0 * bits - 1");
    }
    return given;
}

//! Each row is as np.packbits() leaves it, the last byte filled up.
py::array unpacked(const py::array& given, std::size_t n)
{
    count_frames(given, (n + 7) / 8, "the packed input");
    const array_of<std::uint8_t> bytes = given;
    if (!py::isinstance<py::array_t<std::uint8_t>>(given) &&
        !numpy().attr("array_equal")(bytes, given).cast<bool>()) {
        throw py::value_error("the packed input must hold bytes, from 0 to 255");
    }
    return numpy().attr("unpackbits")(bytes, -1, n);
}

py::array frames_of(const py::array& given, std::size_t n, input_format given_as)
{
    if (is_hard(given_as)) {
        return to_bits(given_as == input_format::packed ? unpacked(given, n) : given,
                       "the input");
    }
    const py::array soft = signed_values(given, given_as);
    if (soft.itemsize() == 1) {
        return array_of<std::int8_t>(soft);
    }
    return array_of<float>(soft);
}

input_format soft_format_of(const py::array& soft)
{
    return soft.itemsize() == 1 ? input_format::int8 : input_format::float32;
}

} // namespace

soft_batch::soft_batch(const py::object& values, std::size_t n, input_format given_as)
    : array(frames_of(values, n, given_as)),
      frames(count_frames(array, n, is_hard(given_as) ? "the input" : "soft")),
      items{ array.data(),
             is_hard(given_as) ? input_format::bits : soft_format_of(array) }
{
}

} // namespace gr::gcd::python
