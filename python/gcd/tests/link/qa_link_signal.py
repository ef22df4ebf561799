# SPDX-License-Identifier: GPL-3.0-or-later
"""The link's samples: what is sent, and what the receiver puts up with."""
import gc
import itertools

import numpy as np
import pmt
from gnuradio import blocks, gcd, gr
from gnuradio.gcd import link

import link_model
from channels import awgn, send
from support import TestCase, wait_until, wrong_frames

CODE = gcd.code(link.DEFAULT_CODE)
RATE = 1e6


def turning(hertz, count):
    return np.exp(2j * np.pi * hertz / RATE * np.arange(count))


def wandering(linewidth, count):
    steps = np.random.default_rng(2).normal(0, np.sqrt(2 * np.pi * linewidth / RATE), count)
    return np.exp(1j * np.cumsum(steps))


def with_noise(samples, es_n0):
    noise = (
        np.random.default_rng(3).standard_normal(2 * len(samples), np.float32).view(np.complex64)
    )
    return samples + noise * np.sqrt(0.5 / 10 ** (es_n0 / 10))


def pulses(count, length, share, decibels):
    """Where they strike, and their noise. The signal's amplitude is 1/2."""
    source = np.random.default_rng(6)
    struck = np.repeat(source.random(count // length + 1) < share, length)[:count]
    noise = source.standard_normal(2 * count, np.float32).view(np.complex64) / np.sqrt(2)
    return struck, struck * noise * 0.5 * 10 ** (decibels / 20)


class qa_link_signal(TestCase):
    def frames_and_samples(self, count, modulation, code=CODE):
        bits = np.random.default_rng(1).integers(0, 2, (count, code.k), dtype=np.uint8)
        return np.packbits(bits, axis=1), link_model.bursts(code.encode(bits), modulation)

    def receive(self, samples, modulation="bpsk", code=CODE, most_items=1 << 20):
        """The metadata of each frame, by its bytes."""
        samples.astype(np.complex64).tofile(self.folder / "iq")
        graph, store = gr.top_block(), blocks.message_debug()
        self.receiver = link.burst_receiver(code, modulation)
        graph.connect(blocks.file_source(8, str(self.folder / "iq")), self.receiver)
        graph.msg_connect(self.receiver, "out", store, "store")
        graph.run(most_items)
        pdus = map(store.get_message, range(store.num_messages()))
        return {
            bytes(pmt.u8vector_elements(pmt.cdr(pdu))): pmt.to_python(pmt.car(pdu)) for pdu in pdus
        }

    def test_both_ends_keep_to_the_format_at_any_size(self):
        specs = (
            link.DEFAULT_CODE,
            "polar:131,96,crc=crc16",
            "polar:65536,32768,crc=crc32,construction=matched",
        )
        for code, modulation in itertools.product(map(gcd.code, specs), ("bpsk", "qpsk")):
            frames, expected = self.frames_and_samples(3, modulation, code)
            graph, sink = gr.top_block(), blocks.vector_sink_c()
            graph.connect(
                blocks.vector_source_b(frames.ravel().tolist()),
                link.burst_transmitter(code, modulation),
                sink,
            )
            graph.run(1000)
            np.testing.assert_allclose(sink.data(), expected, atol=1e-5)
            self.assertEqual(
                list(self.receive(expected, modulation, code, 77)), list(map(bytes, frames))
            )

    def test_impairments_cost_little(self):
        # The limit is the ideal receiver's loss at an Es/N0 lower by so many dB.
        for modulation, es_n0 in (("bpsk", -1.25), ("qpsk", 1.76)):
            _, clean = self.frames_and_samples(300, modulation)
            size = len(clean)
            for name, samples, allowed in (
                ("DC", with_noise(clean * turning(1e4, size), es_n0) + 5j, 0.3),
                ("offset", with_noise(clean * turning(-1e5, size), es_n0), 0.3),
                ("tone", with_noise(clean, es_n0) + 0.5 * turning(37e3, size), 0.3),
                ("linewidth", with_noise(clean * wandering(100, size), es_n0 + 0.7), 0.3),
            ):
                ideal = wrong_frames(CODE, send(CODE, 600, awgn, -1.25 + 3.01 - allowed)).mean()
                with self.subTest(name, modulation=modulation):
                    self.assertLess(1 - len(self.receive(samples, modulation)) / 300, ideal)

    def test_pulses_cost_about_what_blanking_them_would(self):
        for modulation, es_n0 in (("bpsk", 10), ("bpsk", -0.5), ("qpsk", 2.5)):
            frames, clean = self.frames_and_samples(100, modulation)
            noisy, size = with_noise(clean, es_n0), len(clean)
            for length, share, decibels, steady in (
                (32, 0.01, 30, 0),
                (1, 0.01, 30, 0),
                (4, 0.02, 20, 0),
                (300, 0.01, 40, 0),
                (32, 0.05, 60, 0),
                (32, 0.01, 30, 5 + 5 * turning(37e3, size)),
                (32, 0.01, 50, 0.5 * turning(37e3, size)),
            ):
                struck, added = pulses(size, length, share, decibels)
                with self.subTest(modulation, es_n0=es_n0, length=length, decibels=decibels):
                    found = self.receive(noisy + steady + added, modulation)
                    self.assertLessEqual(set(found), set(map(bytes, frames)))
                    blanked = self.receive(noisy * ~struck, modulation)
                    self.assertGreaterEqual(len(found), max(len(blanked) - 4, 95))

    def test_a_change_of_level_is_no_pulse(self):
        frames, clean = self.frames_and_samples(8, "qpsk")
        bursts = clean.reshape(8, -1)
        rising = np.where(np.arange(bursts.shape[1]) > 0.85 * bursts.shape[1], 4, 1)
        levels = np.array([1e3, 1, 100, 1, 1, 1e4, 1, 30])[:, None]
        for before in (np.zeros(5000), with_noise(np.zeros(5000), 10)):
            for changed in (bursts * levels, bursts * rising):
                # The input ends with the last burst's own gap, which must be enough.
                samples = np.concatenate([before, with_noise(changed.ravel(), 10)])
                self.assertEqual(list(self.receive(samples, "qpsk")), list(map(bytes, frames)))

    def test_the_status_tells_level_quality_and_offset(self):
        frames, clean = self.frames_and_samples(10, "qpsk")
        found = self.receive(0.01 * with_noise(clean * turning(92e3, len(clean)), 10), "qpsk")
        status = self.receiver.status()
        self.assertEqual(
            (list(found), status.frames, status.bursts), (list(map(bytes, frames)), 10, 10)
        )
        self.assertAlmostEqual(status.level, -40 + 10 * np.log10(0.24 + 0.1), delta=0.5)
        self.assertAlmostEqual(np.mean([each["es_n0"] for each in found.values()]), 10, delta=0.4)
        self.assertAlmostEqual(status.frequency_offset, 0.092, delta=1e-5)

    def test_any_samples_leave_the_next_bursts_whole(self):
        frames, clean = self.frames_and_samples(2, "bpsk")
        junk = np.random.default_rng(4).integers(0, 2**32, 200_000, np.uint32).view(np.complex64)
        for scale in (1e-6, 1e6):
            found = self.receive(
                np.concatenate([junk, np.zeros(9000), np.ones(9000), np.zeros(9000), scale * clean])
            )
            self.assertEqual(list(found), list(map(bytes, frames)))

    def test_temporaries_second_runs_and_locks(self):
        graph, store = gr.top_block(), blocks.message_debug()
        receiver = link.burst_receiver()
        graph.connect(link.file_sender(bytes(500)), link.burst_transmitter(), receiver)
        graph.msg_connect(receiver, "out", link.file_receiver(quiet=True), "in")
        graph.msg_connect(receiver, "out", store, "store")
        link.file_sender(b"another block makes the unused ones go")
        gc.collect()
        for runs in (1, 2):
            graph.run()
            self.assertEqual(store.num_messages(), 5 * runs)

        graph, collector = gr.top_block(), link.file_receiver(quiet=True)
        content = np.random.default_rng(5).bytes(30_000)
        graph.connect(link.file_sender(content, repeat=0), link.burst_transmitter(), receiver)
        graph.msg_connect(receiver, "out", collector, "in")
        graph.start()
        for locks in range(1, 4):
            wait_until(lambda: receiver.status().frames > 10 + 5 * locks)
            graph.lock()
            graph.unlock()
        wait_until(lambda: collector.content == content)
        graph.stop()
        graph.wait()
