// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks.h"
#include "blocks/radio/fm_receiver.h"
#include "module.h"

#include <gnuradio/gcd/receivers.h>

// The receivers' keywords, defaults and help are in receivers.py.
namespace gr::gcd::python {
namespace {

/*!
 * A PDU's bytes, and for each key its finite number, or else 0. Python would need twenty
 * calls into the pmt module for that, which take longer than finding a Mode S frame.
 */
py::tuple read_pdu(const pmt::pmt_t& pdu, const std::vector<pmt::pmt_t>& keys)
{
    if (!pdu || !pmt::is_pair(pdu) || !pmt::is_u8vector(pmt::cdr(pdu))) {
        throw py::value_error("it is not a PDU of bytes");
    }
    std::vector<double> numbers(keys.size());
    for (pmt::pmt_t rest = pmt::car(pdu); pmt::is_pair(rest); rest = pmt::cdr(rest)) {
        const pmt::pmt_t item = pmt::car(rest);
        const std::size_t index =
            pmt::is_pair(item)
                ? std::find(keys.begin(), keys.end(), pmt::car(item)) - keys.begin()
                : keys.size();
        if (index == keys.size()) {
            continue;
        }
        const pmt::pmt_t value = pmt::cdr(item);
        if ((pmt::is_real(value) || pmt::is_integer(value)) &&
            std::isfinite(pmt::to_double(value))) {
            numbers[index] = pmt::to_double(value);
        }
    }
    const std::vector<std::uint8_t> content = pmt::u8vector_elements(pmt::cdr(pdu));
    return py::make_tuple(py::bytes(std::string(content.begin(), content.end())),
                          numbers);
}

void bind_formats(py::module& module)
{
    py::class_<bit_span>(module, "bit_span").def(py::init<std::size_t, std::size_t>());
    py::class_<repair_options>(module, "repair_options")
        .def(py::init<bool, std::optional<double>, std::optional<double>>());
    py::class_<hdlc_format>(module, "hdlc_format")
        .def(py::init<std::size_t, std::size_t, bool, bool, bit_span>());
    py::class_<radio::fm_format::channel>(module, "fm_channel")
        .def(py::init<double, double>());
    py::class_<radio::fm_format>(module, "fm_format")
        .def(py::init<double,
                      std::vector<radio::fm_format::channel>,
                      double,
                      double,
                      double,
                      double,
                      hdlc_format,
                      repair_options,
                      double>());
    py::class_<packet_format>(module, "packet_format")
        .def(py::init(&packet_format::preset))
        .def_readwrite("sync_word", &packet_format::sync_word)
        .def_readwrite("sync_errors", &packet_format::sync_errors)
        .def_readwrite("either_sign", &packet_format::either_sign)
        .def_readwrite("length", &packet_format::length)
        .def_readwrite("length_field", &packet_format::length_field)
        .def_readwrite("length_adjust", &packet_format::length_adjust)
        .def_readwrite("length_max", &packet_format::length_max)
        .def_readwrite("whitening", &packet_format::whitening)
        .def_readwrite("crc", &packet_format::crc)
        .def_readwrite("crc_covers_length", &packet_format::crc_covers_length)
        .def_readwrite("crc_swapped", &packet_format::crc_swapped)
        .def_readwrite("lsb_first", &packet_format::lsb_first)
        .def_readwrite("sender", &packet_format::sender);
}

} // namespace

void bind_receivers(py::module& module)
{
    bind_formats(module);
    py::class_<frame_counts>(module, "frame_counts")
        .def_readonly("frames", &frame_counts::frames)
        .def_readonly("repaired", &frame_counts::repaired)
        .def("__str__", [](const frame_counts& self) {
            return py::str("{} frames, {} repaired").format(self.frames, self.repaired);
        });
    block_class<frame_receiver>(module, "frame_receiver")
        .def("status",
             &frame_receiver::status,
             "The frames so far, and the repaired ones.");
    module.def("read_pdu", &read_pdu);
    module.def("crc_deframer", &crc_deframer::make);
    module.def("hdlc_deframer", &hdlc_deframer::make);
    module.def("mode_s_receiver", &mode_s_receiver::make);
    module.def("fsk_iq_demodulator", &fsk_iq_demodulator::make);
    module.def("fm_receiver", &make_fm_receiver);
    module.def("tone_receiver",
               [](double sample_rate,
                  double baud,
                  double mark,
                  double space,
                  const hdlc_format& framing,
                  const repair_options& repair) {
                   return make_tone_receiver(
                       { sample_rate, baud, 0, mark, space }, framing, repair);
               });
    block_class<fsk_demodulator>(
        module,
        "fsk_demodulator",
        "An FM discriminator's audio in; a soft bit for each symbol out. With mark and "
        "space in Hz, the audio holds those tones for 1 and 0.")
        .def(py::init(&fsk_demodulator::make),
             py::arg("sample_rate"),
             py::arg("baud"),
             py::kw_only(),
             py::arg("mark") = 0.0,
             py::arg("space") = 0.0)
        .def("found_baud",
             &fsk_demodulator::found_baud,
             "The rate of the latest burst's clock, or 0 before the first.");
}

} // namespace gr::gcd::python
