// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks.h"
#include "module.h"

#include <gnuradio/gcd/driver_guard.h>
#include <gnuradio/gcd/link_blocks.h>
#include <gnuradio/gcd/packet_blocks.h>

namespace gr::gcd::python {

namespace {

link_modulation to_modulation(const std::string& word)
{
    return to_enum<link_modulation>("modulation", word, { "bpsk", "qpsk" });
}

void bind_packet_blocks(py::module& module)
{
    using automatic = std::variant<bool, std::string>;
    block_class<packet_sender>(module, "packet_sender")
        .def(py::init([](const code::sptr& code,
                         const automatic& packed,
                         const automatic& idle,
                         std::optional<long> queue_bytes) {
            packet_sender_options options{ to_switch("packed", packed),
                                           to_switch("idle", idle) };
            if (queue_bytes) {
                options.queue_bytes = to_count("queue_bytes", *queue_bytes);
            }
            return packet_sender::make(code, options);
        }))
        .def(
            "send",
            [](packet_sender& self, const py::bytes& packet) {
                const std::string content = packet;
                self._post(
                    pmt::mp("in"),
                    pmt::cons(pmt::PMT_NIL,
                              pmt::init_u8vector(content.size(),
                                                 reinterpret_cast<const std::uint8_t*>(
                                                     content.data()))));
            },
            py::arg("packet"),
            "Takes bytes as if they had come as a PDU.")
        .def(
            "end",
            [](packet_sender& self) {
                self._post(pmt::mp("system"),
                           pmt::cons(pmt::mp("done"), pmt::from_long(1)));
            },
            "Ends the output once the packets so far are out.")
        .def("sent_count", &packet_sender::sent_count)
        .def("waiting_count", &packet_sender::waiting_count)
        .def("dropped_count",
             &packet_sender::dropped_count,
             "The packets that found the queue full.")
        .def("malformed_count", &packet_sender::malformed_count);
    block_class<packet_receiver>(module, "packet_receiver")
        .def(py::init(&packet_receiver::make))
        .def("delivered_count", &packet_receiver::delivered_count)
        .def("lost_count", &packet_receiver::lost_count);
}

} // namespace

void bind_link_blocks(py::module& module)
{
    block_class<burst_transmitter>(module, "burst_transmitter")
        .def(py::init([](const code::sptr& code, const std::string& modulation) {
            return burst_transmitter::make(code, to_modulation(modulation));
        }));
    py::class_<reception>(module, "reception")
        .def_readonly("level", &reception::level)
        .def_readonly("es_n0", &reception::es_n0)
        .def_readonly("frequency_offset", &reception::frequency_offset)
        .def_readonly("bursts", &reception::bursts)
        .def_readonly("frames", &reception::frames);
    block_class<burst_receiver> receiver(module, "burst_receiver");
    bind_decoder_methods(receiver);
    receiver
        .def(py::init([](const code::sptr& code,
                         const std::string& modulation,
                         const py::kwargs& options) {
            return burst_receiver::make(
                code, to_modulation(modulation), to_options(options));
        }))
        .def("status",
             &burst_receiver::status,
             "The level in dBFS, the latest burst's es_n0 and frequency_offset, and the "
             "bursts and frames so far.");
    bind_packet_blocks(module);
    block_class<radio_drain>(module, "radio_drain").def(py::init(&radio_drain::make));
    module.def("owners_of",
               [](const gr::basic_block_sptr& block) { return block.use_count(); });
    block_class<driver_guard>(module, "driver_guard")
        .def(py::init(&driver_guard::make))
        .def("failure", &driver_guard::failure);
}

} // namespace gr::gcd::python
