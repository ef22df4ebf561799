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
    const py::object bytes = given.attr("astype")("uint8");
    if (!numpy().attr("array_equal")(bytes, given).cast<bool>()) {
        throw py::value_error("the packed input must hold bytes, from 0 to 255");
    }
    return numpy().attr("unpackbits")(bytes, py::arg("axis") = -1, py::arg("count") = n);
}

} // namespace

soft_batch::soft_batch(const py::object& values, std::size_t n, input_format given_as)
{
    const py::array given = numpy().attr("asarray")(values);
    if (is_hard(given_as)) {
        array = to_bits(given_as == input_format::packed ? unpacked(given, n) : given,
                        "the input");
        frames = count_frames(array, n, "the input");
        items = { array.data(), input_format::bits };
        return;
    }
    const py::array soft = signed_values(given, given_as);
    frames = count_frames(soft, n, "soft");
    if (soft.itemsize() == 1) {
        array = array_of<std::int8_t>(soft);
        items = { array.data(), input_format::int8 };
    } else {
        array = array_of<float>(soft);
        items = { array.data() };
    }
}

} // namespace gr::gcd::python
