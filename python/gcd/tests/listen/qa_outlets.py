# SPDX-License-Identifier: GPL-3.0-or-later
"""Files, pipes and ports that fail, fill up, and are left by their readers."""
import gc
import os
import resource
import socket
import threading
import time
from contextlib import ExitStack
from unittest import mock

import numpy as np
import pmt
from gnuradio import gcd, gr
from gnuradio.gcd.listen import Frame, frame_output, outlets
from gnuradio.gcd.listen.formats import FORMATS

from support import TestCase, free_port, pdu, wait_until


def connected(port):
    return socket.create_connection(("127.0.0.1", port), timeout=30)


class qa_outlets(TestCase):
    def setUp(self):
        super().setUp()
        self.said = []

    def closed_later(self, outlet):
        self.addCleanup(outlet.close)
        return outlet

    def server(self, form="hex"):
        port = free_port()
        return self.closed_later(outlets.TcpOutlet(form, port, warn=self.said.append)), port

    def file(self, path):
        return self.closed_later(
            outlets.StreamOutlet.appending("hex", path, True, self.said.append)
        )

    def test_a_slow_or_vanished_reader_holds_nobody_up(self):
        (server, port), frame, count = self.server(), Frame(bytes(range(250)) * 40), 1000
        slow, gone, good = (connected(port) for _ in range(3))
        wait_until(lambda: len(server._backlogs) == 3)
        gone.close()
        unread, pipe = os.pipe()
        stream = outlets.StreamOutlet("hex", pipe, "a pipe", True, self.said.append)
        with slow, good, good.makefile("rb") as lines, open(unread, "rb") as rest:
            for _ in range(count):
                server.send(frame)
                stream.send(frame)
                self.assertEqual(lines.readline(), FORMATS["hex"].encode(frame))
            self.assertEqual(len(server._backlogs), 1)
            stream.close()
            self.assertEqual(stream.lost + rest.read().count(b"\n"), count)
        self.assertEqual([each.count("4 MiB behind") for each in self.said], [1, 1])

    def test_a_quiet_port_forgets_clients_that_have_left(self):
        server, port = self.server()
        with ExitStack() as clients:
            reader = clients.enter_context(connected(port))
            reader.shutdown(socket.SHUT_WR)  # as nc does, when its input ends
            wait_until(lambda: server._ended)
            for _ in range(3 * outlets.MOST_CLIENTS):
                server.has_client.clear()
                connected(port).close()
                self.assertTrue(server.has_client.wait(30))
            server.has_client.clear()
            late = clients.enter_context(connected(port))
            self.assertTrue(server.has_client.wait(30))
            server.send(Frame(b"\1\2"))
            self.assertEqual([reader.recv(99), late.recv(99), self.said], [b"0102\n"] * 2 + [[]])
            wait_until(lambda: len(server._backlogs) == 2)
            for _ in range(outlets.MOST_CLIENTS):
                clients.enter_context(connected(port))
            wait_until(lambda: self.said)
            self.assertIn("turns more away", *self.said)

    def test_beast_and_avr_beat_when_there_are_no_frames(self):
        self.assertLess(outlets.HEARTBEAT_SECONDS, 120)
        with mock.patch.object(outlets, "HEARTBEAT_SECONDS", 1):
            with connected(self.server("nmea")[1]) as silent:
                for form, beat in (("beast", b"\x1a1" + bytes(9)), ("avr", b"*0000;\n")):
                    with connected(self.server(form)[1]) as client:
                        self.assertEqual([client.recv(len(beat)) for _ in range(2)], [beat] * 2)
                silent.setblocking(False)
                self.assertRaises(BlockingIOError, silent.recv, 1)

    def test_a_full_disk_that_is_cleared_gets_every_frame(self):
        path, frames = self.folder / "log", [Frame(bytes([at] * 7)) for at in range(50)]
        outlet, usual = self.file(path), resource.getrlimit(resource.RLIMIT_FSIZE)
        self.addCleanup(resource.setrlimit, resource.RLIMIT_FSIZE, usual)
        resource.setrlimit(resource.RLIMIT_FSIZE, (100, usual[1]))  # amid the seventh frame
        for frame in frames:
            outlet.send(frame)
        wait_until(lambda: self.said)
        resource.setrlimit(resource.RLIMIT_FSIZE, usual)
        wait_until(lambda: not outlet.error)
        outlet.flush(30)
        outlet.close()
        self.assertEqual(path.read_text().split(), [each.content.hex() for each in frames])
        self.assertRegex("|".join(self.said), r"^cannot write .* too large\|\S+ works again$")
        self.assertEqual(outlet.lost, 0)

    def test_a_rotated_file_is_begun_anew(self):
        path = self.folder / "log"
        outlet = self.file(path)
        for number in range(3):
            outlet.send(Frame(bytes([number])))
            outlet.flush(30)
            self.assertEqual(path.rename(f"{path}.{number}").read_text(), f"0{number}\n")

    def test_rotation_amid_a_backlog_splits_no_frame(self):
        path, write = self.folder / "log", os.write
        frames = [Frame(bytes([at % 256] * (3000 if at % 500 == 7 else 14))) for at in range(2000)]

        def write_and_rotate(descriptor, data):
            count = write(descriptor, data)
            if path.exists():
                path.rename(f"{path}.{len(os.listdir(self.folder)):05}")
            return count

        with mock.patch("os.write", write_and_rotate):
            outlet = self.file(path)
            for frame in frames:
                outlet.send(frame)
            outlet.flush(30)
            outlet.close()
        files = sorted(self.folder.glob("log.*"))
        self.assertGreater(len(files), 10)
        lines = [line for each in files for line in each.read_text().splitlines()]
        self.assertEqual(lines, [each.content.hex() for each in frames])

    def test_a_named_pipe_serves_its_next_reader(self):
        path = self.folder / "pipe"
        os.mkfifo(path)
        first = os.open(path, os.O_RDONLY | os.O_NONBLOCK)
        outlet = self.file(path)
        os.close(first)
        outlet.send(Frame(b"\7"))
        wait_until(lambda: outlet.error)
        self.assertFalse(outlet.is_closed_for_good())
        with open(path) as second:
            self.assertEqual(second.readline(), "07\n")

    def test_udp_counts_what_nobody_took_and_goes_on(self):
        with socket.socket(type=socket.SOCK_DGRAM) as probe:
            probe.bind(("127.0.0.1", 0))
            address = probe.getsockname()
        outlet = self.closed_later(outlets.UdpOutlet("nmea", *address, self.said.append))
        outlet.send(Frame(b"early"))
        outlet.send(Frame(b"early"))
        self.assertEqual((outlet.lost, len(self.said)), (2, 1))
        with socket.socket(type=socket.SOCK_DGRAM) as plotter:
            plotter.bind(address)
            plotter.settimeout(30)
            outlet.send(Frame(bytes(53)))
            starts = [plotter.recv(999)[:10] for _ in range(2)]
        self.assertEqual((starts, outlet.lost), ([b"!AIVDM,2,1", b"!AIVDM,2,2"], 2))

    def test_the_block_lets_go_when_its_flowgraph_stops(self):
        def held():
            return threading.active_count(), len(os.listdir("/proc/self/fd"))

        port, path, before = free_port(), self.folder / "log", held()
        frame_output("hex", port=port, path=path)  # never started
        gc.collect()
        wait_until(lambda: held() == before)
        for _ in range(2):
            graph, output = gr.top_block(), frame_output("hex", port=port, path=path)
            graph.msg_connect(gcd.pdu_encoder("golay:24,12"), "out", output, "in")
            for _ in range(2):
                graph.start()
                wait_until(lambda: len(output._outlets) == 2)
                with connected(port) as client:
                    self.assertTrue(output._outlets[1].has_client.wait(30))
                    output.to_basic_block()._post(pmt.intern("in"), pdu(np.uint8([1, 2])))
                    self.assertEqual(client.recv(99), b"0102\n")
                    graph.stop()
                    graph.wait()
                    self.assertEqual(client.recv(99), b"")
                time.sleep(0.1)
                self.assertEqual(held()[1], before[1])
        self.assertEqual(path.read_text(), "0102\n" * 4)
