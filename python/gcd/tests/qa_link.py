# SPDX-License-Identifier: GPL-3.0-or-later
import socket

import numpy as np
from gnuradio import blocks, gr
from gnuradio.gcd import link
from gnuradio.gcd.link import frames

from support import BUILD, STORED, TestCase

# At these Es/N0, one bit in 25 is wrong before decoding: no uncoded frame would get through.
BPSK = ["--esn0", 1.8]
QPSK = ["--esn0", 4.8]


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


class qa_link(TestCase):
    def setUp(self):
        super().setUp()
        self.content = np.random.default_rng(1).bytes(100_000)
        (self.folder / "sent").write_bytes(self.content)
        self.environment["SOAPY_SDR_PLUGIN_PATH"] = str(BUILD / "soapy")

    def cross(self, far_end, *channel):
        receiver = self.start("gr_gcd", "rx", *far_end, "--timeout", 60)
        self.call("gr_gcd", "tx", "sent", *far_end, *channel)
        self.assertEqual(self.finish(receiver)[0], self.content)

    def test_a_file_crosses_zeromq(self):
        self.cross(
            ["--zmq", free_port()],
            *BPSK,
            "--frequency-offset",
            6000,
            "--clock-ppm",
            50,
            "--scale",
            0.05,
        )
        self.cross(
            ["--zmq", free_port(), "--modulation", "qpsk"],
            *QPSK,
            "--frequency-offset",
            -9000,
            "--clock-ppm",
            -50,
            "--scale",
            10,
        )

    def test_a_file_crosses_a_soapy_device(self):
        for name, modulation, noise, scale in (("a", "bpsk", BPSK, 10), ("b", "qpsk", QPSK, 0.05)):
            device = [
                "--device",
                f"driver=gcd_loopback,path={name}",
                "--frequency",
                433.92e6,
                "--gain",
                6,
                "--modulation",
                modulation,
            ]
            self.cross(
                device, *noise, "--frequency-offset", 4000, "--clock-ppm", 50, "--scale", scale
            )
            self.assertEqual(
                (self.folder / f"{name}.settings").read_text(), "433920000 1000000 6\n"
            )
        self.assertRefused(
            "the gain is 99 dB but must be from 0 to 40",
            "tx",
            "sent",
            "--device",
            "driver=gcd_loopback,path=c",
            "--frequency",
            1e8,
            "--gain",
            99,
        )

    def test_a_damaged_recording_is_reported_and_never_written(self):
        (self.folder / "sent").write_bytes(self.content[:1200])
        self.call("gr_gcd", "tx", "sent", "--iq-file", "iq", "--repeat", 2)
        samples = np.fromfile(self.folder / "iq", np.complex64).reshape(22, -1)
        self.assertLess(np.abs(samples).max(), 1)
        samples[[2, 3, 4, 9], 2000:9000] = np.array([np.nan, np.inf, 0, 3e38])[:, None]
        samples[:11].tofile(self.folder / "once")
        self.assertRefused(
            "7 of 11 frames arrived; missing: 2-4, 9", "rx", "--iq-file", "once", "-o", "got"
        )
        self.assertFalse((self.folder / "got").exists())
        (samples + 0.3).tofile(self.folder / "twice")  # with a receiver's DC offset
        self.call("gr_gcd", "rx", "--iq-file", "twice", "-o", "got")
        self.assertEqual((self.folder / "got").read_bytes(), self.content[:1200])

    def test_only_a_whole_file_with_the_right_digest_is_given(self):
        first, second = (
            list(frames.split(content, 32))
            for content in (self.content[:100], self.content[100:200])
        )
        assembler = frames.Assembler()
        forged = first[1][:-1] + bytes([first[1][-1] ^ 1])
        for frame in [b"", b"\2" + first[0][1:], *second[:-1], first[0], forged, *first[2:]]:
            self.assertIsNone(assembler.add(frame))
        self.assertIn("digest is wrong", assembler.report())
        self.assertEqual(assembler.add(first[1]), self.content[:100])
        self.assertEqual(frames.Assembler().add(*frames.split(b"", 32)), b"")

    def test_recordings_of_format_1_decode(self):
        for modulation in ("bpsk", "qpsk"):
            samples = (np.load(STORED / f"link-v1-{modulation}.npy") / np.float32(100)).view(
                np.complex64
            )
            receiver, collector = (
                link.burst_receiver("polar:2048,1024,crc=crc32", modulation),
                link.file_receiver(),
            )
            graph = gr.top_block()
            graph.connect(blocks.vector_source_c(samples.tolist()), receiver)
            graph.msg_connect(receiver, "out", collector, "in")
            graph.run()
            self.assertEqual(collector.content, b"format 1")
