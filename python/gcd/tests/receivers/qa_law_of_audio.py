# SPDX-License-Identifier: GPL-3.0-or-later
"""Whatever a plain discriminator, slicer and CRC check deliver, fsk_demodulator does too."""
import binascii

import numpy as np
from gnuradio import gcd
from gnuradio.gcd.listen import receive, signals
from scipy.signal import lfilter

from bursts import DRAWS, lost_by
from support import TestCase
from tone_bursts import MARK, SPACE, draw_tones


def heard(burst):
    return receive(burst.audio, gcd.fsk_demodulator(burst.rate, burst.baud), burst.deframer())


def heard_from_tones(burst):
    demodulator = gcd.fsk_demodulator(burst.rate, burst.baud, mark=MARK, space=SPACE)
    return receive(burst.audio, demodulator, burst.deframer())


class qa_law_of_audio(TestCase):
    def assertNoneLost(self, lost, count):
        self.assertGreater(count, 0.9 * DRAWS)
        self.assertEqual(len(lost), 0, "\n".join([f"{len(lost)} of {count}", *map(str, lost[:20])]))

    def test_no_drawn_burst_is_lost_that_a_plain_receiver_gets(self):
        self.assertNoneLost(*lost_by(heard))

    def test_no_drawn_burst_of_tones_is_lost_that_a_plain_receiver_gets(self):
        self.assertNoneLost(*lost_by(heard_from_tones, draw_tones))


class qa_runs_of_zeros(TestCase):
    def setUp(self):
        super().setUp()
        self.source = np.random.default_rng(3)

    def packets(self, zeros):
        return [self.source.bytes(5) + bytes(zeros) + self.source.bytes(3) for _ in range(10)]

    def burst(self, packet):
        crc = binascii.crc_hqx(packet, 0).to_bytes(2, "big")
        bits = signals.bits_of(b"\xaa" * 4 + b"\x2d\xd4" + packet + crc + b"\xaa")
        return signals.discriminator_audio(2.0 * bits - 1, 48e3, 9600)

    def air(self, packets):
        return np.concatenate([np.pad(self.burst(each), 750) for each in packets])

    def assertHeard(self, audio, packets):
        deframer = gcd.crc_deframer(sync_word="0x2DD4", length=len(packets[0]), crc="crc16-ccitt")
        found = receive(audio, gcd.fsk_demodulator(48e3, 9600), deframer)
        self.assertEqual([each.content for each in found], packets)

    def test_runs_of_any_length_with_and_without_noise(self):
        for zeros in (4, 6, 8, 16, 240):
            for deviation in (0, 0.02, 0.2):
                sent = self.packets(zeros)
                self.assertHeard(signals.noisy(self.air(sent), deviation, self.source), sent)

    def test_runs_that_droop_behind_a_coupling_capacitor(self):
        for symbols in (30, 100, 300):  # the time constant
            sent = self.packets(16)
            audio = lfilter([1, -1], [1, 1 / (5 * symbols) - 1], self.air(sent))
            self.assertHeard(signals.noisy(audio, 0.05, self.source), sent)

    def test_a_weak_burst_at_the_last_level_of_a_strong_one_is_no_run(self):
        sent = self.packets(8)
        pairs = [
            np.r_[self.burst(strong) + 1, np.pad(self.burst(weak) / 10, 500)]
            for strong, weak in zip(sent[::2], sent[1::2])
        ]
        self.assertHeard(signals.noisy(np.concatenate(pairs), 0.005, self.source), sent)
