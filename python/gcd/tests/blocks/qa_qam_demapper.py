# SPDX-License-Identifier: GPL-3.0-or-later
"""The demapper, against LLRs that are worked out with the level and the noise known."""
import numpy as np
from gnuradio import blocks, digital, gcd, gr
from gnuradio.gcd.simulation import Experiment, simulate

from support import TestCase, run_stream, source_of, tag, wait_until

# Bits in a symbol, and an Es/N0 where codes of rate 1/2 work.
MODULATIONS = {
    "bpsk": (1, 0),
    "qpsk": (2, 3),
    "qam16": (4, 8.5),
    "qam64": (6, 13),
    "qam256": (8, 17.5),
}
COUNT = 12_001
TIME = np.arange(COUNT)


def noise(count, seed=2):
    return np.random.default_rng(seed).standard_normal(2 * count).view(complex) / np.sqrt(2)


class Link:
    """Random bits on the points, in noise. `es_n0` may be given for each symbol."""

    def __init__(self, modulation, es_n0):
        width, points = MODULATIONS[modulation][0], np.array(gcd.qam_points(modulation))
        labels = np.arange(len(points))[:, None] >> np.arange(width)[::-1] & 1
        sent = np.random.default_rng(1).integers(0, len(points), COUNT)
        density = np.broadcast_to(10 ** (-np.asarray(es_n0) / 10), COUNT)
        self.modulation, self.bits = modulation, labels[sent]
        self.received = points[sent] + noise(COUNT) * np.sqrt(density)
        fits = -abs(self.received[:, None] - points) ** 2 / density[:, None]
        self.llrs = np.transpose(
            [
                np.logaddexp.reduce(fits[:, ones], 1) - np.logaddexp.reduce(fits[:, ~ones], 1)
                for ones in labels.T == 1
            ]
        )

    def loss(self, symbols, counted=slice(None)):
        """The information that a bit has less than its true LLR. 0.005 is about 0.1 dB."""
        found = demapped(symbols, self.modulation)
        assert np.isfinite(found).all()
        ours, true = (np.logaddexp(0, each * (1 - 2 * self.bits)) for each in (found, self.llrs))
        return (ours - true)[counted].mean() / np.log(2)


def demapped(symbols, modulation, most_items=1 << 20):
    graph, sink = gr.top_block(), blocks.vector_sink_f()
    graph.connect(source_of(symbols.astype(np.complex64)), gcd.qam_demapper(modulation), sink)
    graph.run(most_items)
    return np.reshape(sink.data(), (len(symbols), MODULATIONS[modulation][0]))


def links():
    for modulation, (_, es_n0) in MODULATIONS.items():
        yield from (Link(modulation, es_n0), Link(modulation, es_n0 + 14))


class qa_qam_demapper(TestCase):
    def test_the_points_are_gray_labelled_with_the_real_part_first(self):
        levels = -3, -1, 3, 1
        expected = [complex(real, other) for real in levels for other in levels]
        np.testing.assert_allclose(gcd.qam_points("qam16"), np.divide(expected, 10**0.5), 1e-6)
        self.assertEqual(gcd.qam_points("bpsk"), [-1, 1])
        for modulation, (width, _) in MODULATIONS.items():
            points = np.array(gcd.qam_points(modulation))
            self.assertAlmostEqual(np.mean(abs(points) ** 2), 1, 5)
            distances = abs(points[:, None] - points) + 9 * np.eye(2**width)
            for one, other in np.argwhere(distances < 1.01 * distances.min()):
                self.assertEqual(bin(one ^ other).count("1"), 1)
        for make in (gcd.qam_points, gcd.qam_demapper):
            self.assertRaisesRegex(ValueError, "qam32.*qam16, qam64", make, "qam32")

    def test_llrs_are_true_from_the_first_on_at_any_level(self):
        for link in links():
            for level, most_items in ((1e-20, 1 << 20), (1, 50), (3e15, 1000)):
                found = demapped(level * link.received, link.modulation, most_items)
                for part in (slice(100), slice(None), slice(-100, None)):
                    error = np.linalg.norm(found[part] - link.llrs[part])
                    self.assertLess(error / np.linalg.norm(link.llrs[part]), 0.2, link.modulation)
            self.assertLess(link.loss(link.received), 0.002, link.modulation)

    def test_it_follows_the_level_and_the_noise(self):
        for link in links():
            for name, gain, allowed in (
                ("steps of 20 dB", 10 ** (TIME // 3001 % 2), 0.005),
                ("steps of 1 dB", 1.12 ** (TIME // 3001 % 2), 0.02),
                ("fading", 10 ** (0.15 * np.sin(TIME / 3000)), 0.005),
            ):
                self.assertLess(link.loss(gain * link.received), allowed, (name, link.modulation))
        for modulation, (_, es_n0) in MODULATIONS.items():
            link = Link(modulation, es_n0 + 8 * (TIME // 4001 % 2))
            self.assertLess(link.loss(link.received), 0.01, modulation)

    def test_short_bursts_between_noise_or_silence(self):
        is_on = TIME % 1500 >= 1100
        for modulation, (_, es_n0) in MODULATIONS.items():
            link = Link(modulation, es_n0 + 6)
            for gap in (0, np.nan, noise(COUNT, 3) * 10 ** (-(es_n0 + 6) / 20)):
                symbols = np.where(is_on, link.received, gap) * 3 ** (TIME // 1500 % 3)
                self.assertLess(link.loss(symbols, is_on), 0.01, modulation)

    def test_pulses_and_what_is_no_number_are_erased(self):
        source = np.random.default_rng(4)
        for link in links():
            for length in (1, 8):
                struck = np.repeat(source.random(COUNT) < 0.02, length)[:COUNT]
                for value in (0, np.nan, np.inf, 1e38, 100 * noise(COUNT, 3)):
                    symbols = np.where(struck, value, link.received)
                    self.assertLess(link.loss(symbols, ~struck), 0.01, link.modulation)
                    found = demapped(symbols, link.modulation)
                    self.assertLess(found[struck].any(axis=1).mean(), 0.03)

    def test_any_symbols_leave_the_next_ones_whole(self):
        junk = np.random.default_rng(5).integers(0, 2**32, 20_000, np.uint32).view(np.complex64)
        before = np.concatenate([junk, np.zeros(999), np.full(3000, 1e-44), np.full(3000, 7j + 7)])
        for modulation, (_, es_n0) in MODULATIONS.items():
            link = Link(modulation, es_n0 + 20)
            found = demapped(np.concatenate([before, link.received]), modulation)
            self.assertTrue(np.isfinite(found).all())
            self.assertSame(found[len(before) :] > 0, link.bits)

    def test_constant_bits_without_noise(self):
        for modulation in MODULATIONS:
            points = np.array(gcd.qam_points(modulation))
            found = demapped(np.full(3000, 5 * points[0]), modulation)
            self.assertTrue((found < 0).all(), modulation)

    def test_a_pause_holds_nothing_back_and_tags_keep_their_place(self):
        class pausing(gr.sync_block):
            def __init__(self):
                super().__init__("pausing", None, [np.complex64])
                self.waiting = []

            def work(self, _, outputs):
                count = min(len(self.waiting), len(outputs[0]))
                outputs[0][:count] = self.waiting[:count]
                del self.waiting[:count]
                return count

        link = Link("qam16", 25)
        graph, source, sink = gr.top_block(), pausing(), blocks.vector_sink_f()
        graph.connect(source, gcd.qam_demapper("qam16"), sink)
        graph.start()
        try:
            for first, last in ((0, 96), (96, 97), (97, 2500), (2500, 2596)):
                source.waiting.extend(link.received[first:last])
                wait_until(lambda: len(sink.data()) == 4 * last)
        finally:
            graph.stop()
            graph.wait()
        self.assertSame(np.greater(sink.data(), 0), link.bits[:2596])

        chain = gcd.qam_demapper("qam16"), digital.binary_slicer_fb()
        tags = run_stream(link.received, *chain, tags=[tag(7, "start"), tag(9001, "start")])[1]
        self.assertEqual(list(tags["start"]), [28, 36004])

    def test_a_flowgraph_loses_what_the_simulator_does(self):
        for modulation, es_n0, frames, rest in (
            ("qam16", 8.5, 30_000, "interleaver=triangular"),
            ("qam16", 7, 6000, "crc=crc11,interleaver=triangular"),
            ("qam16", 7.5, 6000, "crc=crc11,interleaver=none"),
            ("qam64", 11.5, 6000, "crc=crc11,interleaver=random"),
        ):
            code = gcd.code("polar:384,192," + rest)
            width = MODULATIONS[modulation][0]
            payloads = np.random.default_rng(6).integers(0, 2, (frames, code.k), dtype=np.uint8)
            labels = code.encode(payloads).reshape(-1, width) @ (1 << np.arange(width)[::-1])
            symbols = np.take(gcd.qam_points(modulation), labels)
            symbols += noise(len(symbols)) * 10 ** (-es_n0 / 20)
            chain = gcd.qam_demapper(modulation), gcd.gcd_decoder(code)
            chain[1].set_log_level("error")
            decoded = run_stream(0.01 * symbols, *chain)[0].reshape(payloads.shape)
            experiment = Experiment(
                code, [es_n0 - 0.2, es_n0 + 0.2], "esn0", errors=300, modulation=modulation
            )
            most, least = (row["fer"] for row in simulate(experiment).rows())
            self.assertTrue(least < (decoded != payloads).any(axis=1).mean() < most, rest)
