# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_gcd tx --udp and rx --udp."""
import re
import signal
import socket
import time

import numpy as np
import pmt
from gnuradio import blocks, gr
from gnuradio.gcd import link

from record_model import records_in
from support import BUILD, TestCase, free_port, source_of, sent_to

CHANNEL = ["--esn0", 3, "--frequency-offset", 5000, "--clock-ppm", 50]
BURST = 4 * (256 + 2048 + 127 + 128 + 64)  # samples, of the default code and modulation


def datagrams_of(sizes):
    source = np.random.default_rng(1)
    return [source.bytes(size) for size in sizes]


def frames_in(samples):
    graph, receiver, store = gr.top_block(), link.burst_receiver(), blocks.message_debug()
    graph.connect(source_of(samples), receiver)
    graph.msg_connect(receiver, "out", store, "store")
    graph.run()
    return b"".join(bytes(pmt.u8vector_elements(pmt.cdr(each))) for each in sent_to(store))


class qa_datagrams(TestCase):
    def setUp(self):
        super().setUp()
        self.environment["SOAPY_SDR_PLUGIN_PATH"] = str(BUILD / "soapy")
        self.socket = socket.socket(type=socket.SOCK_DGRAM)
        self.addCleanup(self.socket.close)
        self.socket.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1 << 20)
        self.socket.bind(("127.0.0.1", 0))
        self.socket.settimeout(60)
        self.here, self.port = f"127.0.0.1:{self.socket.getsockname()[1]}", free_port()

    def start_sender(self, *flags):
        sender = self.start("gr_gcd", "tx", "--udp", self.port, *flags)
        said = next(line for line in sender.stderr if line.startswith(b"sending")).decode()
        self.assertIn(f"for 127.0.0.1:{self.port}", said)
        return sender

    def send(self, datagrams, pause=0.0):
        for each in datagrams:
            self.socket.sendto(each, ("127.0.0.1", self.port))
            time.sleep(pause)

    def interrupt(self, process):
        process.send_signal(signal.SIGINT)
        return self.finish(process)[1]

    def recorded(self, datagrams, *flags):
        sender = self.start_sender("--iq-file", "iq", *flags)
        self.send(datagrams, 0.002)
        time.sleep(0.5)
        return self.interrupt(sender)

    def played(self):
        """The datagrams in the recording, and what rx said."""
        said = self.finish(self.start("gr_gcd", "rx", "--iq-file", "iq", "--udp", self.here))[1]
        count = int(re.search(r"datagrams: (\d+) arrived", said)[1])
        return [self.socket.recv(1 << 16) for _ in range(count)], said

    def test_lone_datagrams_of_any_size_cross_zeromq(self):
        far_end = ["--zmq", free_port(), "--rate", "2M"]
        receiver = self.start("gr_gcd", "rx", "--udp", self.here, *far_end)
        sender = self.start_sender(*far_end, *CHANNEL)
        for each in datagrams_of([1316, 1, 65507, 188]) + [bytes(1316)]:
            self.send([each])
            self.assertEqual(self.socket.recv(1 << 16), each)
        self.assertIn("datagrams: 5 sent, 0 waiting, 0 dropped", self.interrupt(sender))
        said = self.interrupt(receiver)
        self.assertRegex(said, r"locked  Es/N0 [23]\.\d dB  \+5\.0\d kHz  \S+ kbit/s  packets")
        self.assertIn("datagrams: 5 arrived, 0 lost", said)

    def test_lone_datagrams_do_not_wait_in_a_radio(self):
        device = ["--device", "gcd_loopback", "--frequency", 1e8]
        receiver = self.start("gr_gcd", "rx", "--udp", self.here, *device)
        sender = self.start_sender(*device)
        for each in datagrams_of([1, 1316, 90]):
            self.send([each])
            self.assertEqual(self.socket.recv(1 << 16), each)
        time.sleep(7)  # a radio with nothing to send has not stalled
        self.assertIn("3 sent", self.interrupt(sender))
        self.assertIn("3 arrived, 0 lost", self.interrupt(receiver))

    def test_an_outage_costs_exactly_the_datagrams_that_it_touched(self):
        sent = datagrams_of([1316] * 30)
        self.recorded(sent, *CHANNEL[:4])
        samples = np.fromfile(self.folder / "iq", np.complex64)
        samples = np.pad(samples, (0, -len(samples) % BURST)).reshape(-1, BURST)
        outage = range(100, 195)  # a second
        untouched = [
            each.packet
            for each in records_in(frames_in(samples))
            if each.packet
            and (each.span[-1] // 128 < outage[0] or each.span[0] // 128 > outage[-1])
        ]
        samples[outage] = 0
        samples.tofile(self.folder / "iq")
        got, said = self.played()
        self.assertEqual(got, untouched)
        self.assertIn(len(got), range(19, 22))
        self.assertIn(f"{len(got)} arrived, {30 - len(got)} lost", said)
        self.assertRegex(
            said, rf"packets {len(got)} \({30 - len(got)} lost\)  frames \d+ \(95 lost"
        )

    def test_the_simulated_outage_lies_where_it_was_asked_for(self):
        recordings = []
        for flags in ([], ["--outage", "0.02:0.05"]):
            self.call("gr_gcd", "tx", "--text", "a", "--repeat", 10, "--iq-file", "iq", *flags)
            recordings.append(np.fromfile(self.folder / "iq", np.complex64))
        recordings[0][20_000:70_000] = 0
        self.assertSame(*recordings)

    def test_what_the_link_cannot_carry_is_counted_at_both_ends(self):
        far_end = ["--zmq", free_port(), "--rate", "4M"]
        sender = self.start_sender(*far_end, "--queue", "20k")
        self.send(datagrams_of([1316] * 200) + [b""], 0.001)
        receiver = self.start("gr_gcd", "rx", "--udp", self.here, *far_end)
        self.socket.recv(1 << 16)
        self.socket.settimeout(3)
        arrived = 1
        with self.assertRaises(socket.timeout):
            while self.socket.recv(1 << 16):
                arrived += 1
        self.assertLess(arrived, 100)
        said = self.interrupt(sender)
        self.assertIn(f"{arrived} sent, 0 waiting, {201 - arrived} dropped", said)
        self.assertIn(f"{arrived} arrived, {200 - arrived} lost", self.interrupt(receiver))

    def test_mistakes_are_named(self):
        to_file, taken = ["--iq-file", "iq"], self.socket.getsockname()[1]
        for expected, *command in (
            ("Address already in use", "tx", "--udp", taken, *to_file),
            ("must be from 1 to 65535", "tx", "--udp", 70000, *to_file),
            ("must be a port", "tx", "--udp", "localhost", *to_file),
            ("the address is empty", "tx", "--udp", self.port, "--bind", "", *to_file),
            ("not for --udp", "tx", "--udp", self.port, "--repeat", 2, *to_file),
            ("--bind needs --udp", "tx", "--text", "a", "--bind", "127.0.0.1", *to_file),
            ("such as 30:1", "tx", "--text", "a", "--outage", 3, *to_file),
            ("not allowed with", "rx", "--udp", self.here, "-o", "file", *to_file),
        ):
            self.assertRefused(expected, *command)
        self.recorded([b"a"])
        self.assertRefused("receive with --udp", "rx", *to_file)
        said = self.finish(self.start("gr_gcd", "rx", "--udp", self.port, *to_file))[1]
        self.assertIn(f"1 arrived, 0 lost, 1 refused by 127.0.0.1:{self.port}", said)
        self.call("gr_gcd", "tx", "--text", "a", *to_file)
        self.assertIn("held no packet", self.played()[1])
