# SPDX-License-Identifier: GPL-3.0-or-later
"""mode_s_receiver, on signals made here."""
import os

import numpy as np
from gnuradio import blocks, gcd, gr
from gnuradio.gcd.listen import receive, signals

import decoys
from support import TestCase, wait_until

FROM_THE_AIR = [
    bytes.fromhex(text)
    for text in (
        "8f4d2023587f345e35837e2218b2",
        "5d4d20237a55a6",
        "5d4d20237a55af",
        "20000f1f684a6c",
    )
]


class qa_mode_s(TestCase):
    def setUp(self):
        super().setUp()
        self.source = np.random.default_rng(3)

    def samples(self, frames, deviation=0.02, rate=2.4e6):
        clean = signals.mode_s_samples(frames, rate, self.source)
        return signals.noisy(clean, deviation, self.source)

    def contents(self, samples, *rate, **options):
        return [frame.content for frame in receive(samples, gcd.mode_s_receiver(*rate, **options))]

    def squitters(self, count):
        addresses = [self.source.bytes(3) for _ in range(10)]
        return [
            signals.mode_s_frame(b"\x8d" + addresses[at % 10] + self.source.bytes(7))
            for at in range(count)
        ]

    def test_frames_from_the_air_at_any_rate_and_level(self):
        for rate, level in ((2e6, 1e-4), (2.048e6, 1), (2.4e6, 3e4), (4e6, 0.5)):
            samples = level * self.samples(FROM_THE_AIR * 10, rate=rate)
            frames = receive(samples, gcd.mode_s_receiver(rate))
            self.assertEqual([frame.content for frame in frames], FROM_THE_AIR * 10, rate)
            self.assertAlmostEqual(frames[0].level, 20 * np.log10(level), delta=2)
            self.assertAlmostEqual(frames[0].seconds / rate, 40.5e-6, delta=1e-6)

    def test_an_address_in_the_parity_must_have_been_heard(self):
        replies = [
            signals.mode_s_frame(bytes([form << 3]) + self.source.bytes(size), 0x4D2023)
            for form, size in ((0, 3), (4, 3), (5, 3), (16, 10), (20, 10), (21, 10))
        ]
        stranger = signals.mode_s_frame(replies[1][:4], 0x4D2022)
        beacon = signals.mode_s_frame(b"\x90" + self.source.bytes(10))
        sent = [*replies, beacon, FROM_THE_AIR[0], stranger, *replies]
        self.assertEqual(self.contents(self.samples(sent)), [beacon, FROM_THE_AIR[0], *replies])

    def test_repairs_in_noise(self):
        sent = self.squitters(500)
        samples = self.samples(sent, 0.26)
        plain, repaired = (self.contents(samples, repair=each) for each in (False, True))
        self.assertLessEqual(set(repaired), set(sent))
        self.assertGreater(len(repaired), max(1.5 * len(plain), 250))

    def test_pulses_that_do_not_keep_their_phase(self):
        sent = self.squitters(50)
        envelope = np.abs(self.samples(sent, 0))
        samples = envelope * np.exp(2j * np.pi * self.source.random(len(envelope)))
        self.assertEqual(self.contents(signals.noisy(samples, 0.05, self.source)), sent)

    def test_a_tuners_offset(self):
        sent = self.squitters(100)
        self.assertEqual(self.contents(self.samples(sent, 0.05) + 0.8 - 0.5j), sent)

    def test_decoys_and_noise_give_nothing(self):
        self.assertEqual(decoys.false_mode_s(self.source, 10000, 0.2), 0)
        self.assertEqual(self.contents(self.samples(self.squitters(2000), 0.1)[::-1]), [])
        noise = signals.noisy(np.zeros(5_000_000, np.complex64), 1, self.source)
        self.assertEqual(self.contents(noise), [])

    def test_pulses_that_spend_the_budget_cost_no_strong_frame(self):
        sent = self.squitters(20)
        pulses = np.arange(48000) / 2.4 % 3.5 < 0.6  # as far apart as the preamble's pairs
        parts = [np.concatenate([pulses, self.samples([each], 0)]) for each in sent]
        samples = signals.noisy(np.concatenate(parts), 0.02, self.source)
        self.assertEqual(self.contents(samples), sent)

    def test_it_goes_on_after_any_value(self):
        poison = np.repeat(np.float32([np.nan, np.inf, 0, -3e38, 1e11, 1e-44, 0]), 10000)
        parts = [self.source.permutation(poison), poison]
        quiet = signals.noisy(np.zeros(50000, np.complex64), 0.02, self.source)
        sent = self.squitters(10)
        samples = [*(each.view(np.complex64) for each in parts), quiet, self.samples(sent)]
        self.assertEqual(self.contents(np.concatenate(samples)), sent)

    def test_the_last_frames_come_however_late_the_input_ends(self):
        unread, pipe = os.pipe()
        graph, receiver = gr.top_block(), gcd.mode_s_receiver()
        graph.connect(blocks.file_descriptor_source(8, unread, False), receiver)
        graph.start()
        os.write(pipe, self.samples(FROM_THE_AIR).tobytes())
        wait_until(lambda: receiver.nitems_read(0) > 1000)
        os.close(pipe)
        graph.wait()
        self.assertEqual(receiver.status().frames, 4)

    def test_a_rate_that_cannot_work_is_refused(self):
        for rate in (1e6, 1e7, np.nan):
            with self.assertRaisesRegex(ValueError, "Mode S needs 2e6 to 4e6"):
                gcd.mode_s_receiver(rate)
