# SPDX-License-Identifier: GPL-3.0-or-later
import signal

import numpy as np
import scipy.signal
from gnuradio import blocks, gr
from gnuradio.gcd import link
from gnuradio.gcd.link import frames
from gnuradio.gcd._internal.sources.radio import device_rate

from support import free_port, BUILD, STORED, TestCase

# At these Es/N0, one bit in 25 is wrong before decoding: no uncoded frame would get through.
BPSK = ["--esn0", 1.8]
QPSK = ["--esn0", 4.8]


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
        self.content = self.content[:5000]
        (self.folder / "sent").write_bytes(self.content)
        device = ["--device", "driver=gcd_loopback,overflow=40", "--frequency", 433.92e6]
        self.cross(
            device,
            "--esn0",
            8,
            "--frequency-offset",
            4000,
            "--clock-ppm",
            50,
            "--scale",
            0.5,
            "--repeat",
            2,
            "--gain",
            6,
            "--antenna",
            "B",
        )
        self.assertEqual((self.folder / "loopback.iq.tx").read_text(), "433520000 2500000 6 B")
        self.assertEqual((self.folder / "loopback.iq.rx").read_text(), "433520000 2500000 20 A")
        for expected, mistake in (
            ("the gain is 99 dB but must be from 0 to 40", ["--gain", 99]),
            ("Antenna TX", ["--antenna", "TX"]),
            ("must be from 2.4e+07 to 1.8e+09", ["--frequency", 433.92]),
            ("the device goes up to 1e+07", ["--rate", 2e7]),
        ):
            self.assertRefused(expected, "tx", "sent", *device, *mistake)

    def test_all_is_radiated_at_the_frequency_asked_for(self):
        for size in (5, 20_000):
            (self.folder / "sent").write_bytes(self.content[:size])
            self.call(
                "gr_gcd",
                "tx",
                "sent",
                "--device",
                f"driver=gcd_loopback,path={size}",
                "--frequency",
                1e8,
            )
            tuned, rate = map(float, (self.folder / f"{size}.tx").read_text().split()[:2])
            air = np.fromfile(self.folder / str(size), np.complex64)
            air = air * np.exp(2j * np.pi * (tuned - 1e8) / rate * np.arange(len(air)))
            scipy.signal.resample_poly(air, 2, 5).astype(np.complex64).tofile(self.folder / "iq")
            self.assertEqual(
                self.finish(self.start("gr_gcd", "rx", "--iq-file", "iq"))[0], self.content[:size]
            )

    def test_the_device_runs_at_a_rate_that_it_has(self):
        hackrf = [(rate * 1e6, rate * 1e6, 0) for rate in range(1, 21)]
        for ranges, rate, expected in (
            (hackrf, 1e6, 2e6),
            (hackrf, 1e5, 1e6),
            (hackrf, 15e6, 20e6),
            ([(225001, 3e5, 0), (900001, 3.2e6, 0)], 2e5, 1e6),
            ([(1e5, 6e7, 3e5)], 1e6, 2.2e6),
        ):
            self.assertEqual(device_rate(ranges, rate), expected)

    def test_ctrl_c_ends_both_ends_and_rx_shows_what_it_hears(self):
        device = ["--device", "gcd_loopback", "--frequency", 1e8]
        receiver = self.start("gr_gcd", "rx", *device)
        sender = self.start(
            "gr_gcd", "tx", "sent", *device, "--repeat", 0, "--frequency-offset", 7e3
        )
        status = next(line for line in receiver.stderr if b"Es/N0" in line).decode()
        self.assertRegex(
            status, r"level -\d+\.\d dBFS  Es/N0 \d+\.\d dB  offset \+7\.0 kHz  frames [1-9]"
        )
        for process, code, words in ((receiver, 1, "frames arrived"), (sender, 130, "interrupted")):
            process.send_signal(signal.SIGINT)
            self.assertIn(words, self.finish(process, code)[1])

    def test_the_sender_ends_once_its_receiver_has_left(self):
        (self.folder / "sent").write_bytes(self.content[:20_000])
        port = ["--zmq", free_port()]
        receiver = self.start("gr_gcd", "rx", *port)
        self.assertIn(
            "has left", self.finish(self.start("gr_gcd", "tx", "sent", *port, "--repeat", 1000))[1]
        )
        self.assertEqual(self.finish(receiver)[0], self.content[:20_000])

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
            receiver, collector = (link.burst_receiver(modulation=modulation), link.file_receiver())
            graph = gr.top_block()
            graph.connect(blocks.vector_source_c(samples.tolist()), receiver)
            graph.msg_connect(receiver, "out", collector, "in")
            graph.run()
            self.assertEqual(collector.content, b"format 1")
