# SPDX-License-Identifier: GPL-3.0-or-later
"""Debian's direwolf and dump1090-mutability on the other end of gr_gcd listen."""
import shutil
import socket
import unittest

import numpy as np
from gnuradio.gcd.listen import signals

from support import TestCase, free_port, wait_until


def connects(port):
    with socket.socket() as client:
        return client.connect_ex(("127.0.0.1", port)) == 0


class qa_other_programs(TestCase):
    @unittest.skipUnless(shutil.which("kissutil"), "direwolf is not installed")
    def test_dire_wolf_sends_to_us_and_reads_our_kiss(self):
        text = "N0CALL-7>APRS,WIDE1-1:hello"
        (self.folder / "packet.txt").write_text(text)
        for baud in (1200, 9600):
            self.call("gen_packets", "-B", baud, "-o", "a.wav", "packet.txt")
            port = free_port()
            server = self.start(
                *("gr_gcd", "listen", "ax25", "--audio-file", "a.wav", "--baud", baud),
                *("--serve", f"kiss:{port}", "--wait-for-client"),
            )
            server.stderr.readline()
            client = self.start("kissutil", "-h", "127.0.0.1", "-p", port, stdin=-1)
            self.assertIn(text.encode(), client.stdout.read())

    @unittest.skipUnless(shutil.which("dump1090-mutability"), "dump1090 is not installed")
    def test_dump1090_reads_our_beast_and_avr(self):
        source = np.random.default_rng(1)
        sent = [signals.mode_s_frame(b"\x8d\x1a\x20\x23" + source.bytes(7)) for _ in range(20)]
        samples = signals.noisy(signals.mode_s_samples(sent, 2.4e6, source), 0.02, source)
        samples.tofile(self.folder / "a.cf32")
        for form, kind in (("beast", "bi"), ("avr", "ri")):
            port = free_port()
            ports = {"ri": 0, "ro": 0, "sbs": 0, "bi": 0, "bo": 0, kind: port}
            reader = self.start(
                *("stdbuf", "-oL", "dump1090-mutability", "--net-only", "--raw"),
                *("--net-bind-address", "127.0.0.1"),
                *(word for name, each in ports.items() for word in (f"--net-{name}-port", each)),
            )
            wait_until(lambda: connects(port))
            flags = ("--iq-file", "a.cf32", "--rate", 2.4e6, "--print", form)
            with socket.create_connection(("127.0.0.1", port)) as client:
                client.sendall(self.finish(self.start("gr_gcd", "listen", "adsb", *flags))[0])
                lines = [reader.stdout.readline().decode() for _ in sent]
            self.assertEqual(lines, [f"*{each.hex()};\n" for each in sent])
