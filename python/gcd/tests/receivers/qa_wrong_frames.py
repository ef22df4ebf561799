# SPDX-License-Identifier: GPL-3.0-or-later
"""Wherever a tenth of the frames arrive, at most 1 delivered frame in 3000 is wrong."""
import zlib

import numpy as np
from gnuradio import gcd
from gnuradio.gcd.cli.experiments.wrong_frames import CASES, Traffic, ais, ax25, counted, packets
from gnuradio.gcd.listen import receive, signals
from scipy.stats import poisson

from support import TestCase

PACKETS, HDLC = CASES["crc_deframer"], CASES["hdlc_deframer, AIS"]


def through(make_deframer):
    return PACKETS._replace(hear=lambda values, repair: receive(values, make_deframer(repair)))


def hdlc_levels(frames):
    return signals.line_coded(signals.hdlc_bits(map(signals.with_fcs, frames)))


class qa_wrong_frames(TestCase):
    def setUp(self):
        super().setUp()
        self.source = np.random.default_rng(5)

    def assertRarelyWrong(self, case, traffic, level, batches, least_share):
        delivered, wrong = counted(case, traffic, level, batches, 1)
        self.assertGreater(delivered, least_share * batches * len(traffic.frames))
        self.assertLessEqual(wrong, poisson.isf(0.02, delivered / 3000), delivered)

    def fixed_packets(self, size, crc_of):
        frames = [self.source.bytes(size) for _ in range(2000)]
        sent = b"".join(b"\xaa\xaa\xd3\x91" + each + crc_of(each) for each in frames)
        return Traffic(frames, 2.0 * signals.bits_of(sent) - 1)

    def fixed_deframer(self, size, crc, **options):
        layout = {"sync_word": "0xD391", "length": size, "crc": crc}
        return through(lambda repair: gcd.crc_deframer(**layout, repair=repair, **options))

    def test_packets_of_several_lengths(self):
        for size, level, batches, least_share in (
            (6, 2.2, 12, 0.15),
            (6, 3, 8, 0.48),
            (24, 4, 6, 0.15),
            (24, 4.6, 4, 0.5),
            (60, 5.8, 2, 0.5),
        ):
            with self.subTest(size=size, level=level):
                traffic = packets(self.source, 5000, size)
                self.assertRarelyWrong(PACKETS, traffic, level, batches, least_share)

    def test_strong_packets_do_not_pay_for_weak_ones(self):
        strong, weak = packets(self.source, 4000, 6), packets(self.source, 1000, 6)
        parts = zip(strong.clean.reshape(1000, -1), weak.clean.reshape(1000, -1))
        levels = np.concatenate([np.concatenate([8 * loud, soft]) for loud, soft in parts])
        levels = signals.noisy(levels, 0.55, self.source)
        found = [
            sum(frame.content in weak.frames for frame in receive(levels, deframer))
            for deframer in (gcd.crc_deframer("cc11xx", min_evidence=bits) for bits in (None, 8))
        ]
        self.assertLess(found[0], 0.8 * found[1])

    def test_hdlc_frames_from_known_and_new_senders(self):
        frames = [self.source.bytes(21) for _ in range(5000)]
        nameless = through(lambda repair: gcd.hdlc_deframer(sender="none", repair=repair))
        for name, case, traffic, level, least_share in (
            ("no form", nameless, Traffic(frames, hdlc_levels(frames)), 4, 0.22),
            ("known ships", HDLC, ais(self.source, 5000), 4.4, 0.53),
            ("new ships", HDLC, ais(self.source, 5000, senders=5000), 4.6, 0.5),
        ):
            with self.subTest(name):
                self.assertRarelyWrong(case, traffic, level, 4, least_share)

    def test_repairs_make_a_crc_of_8_bits_no_worse(self):
        traffic = self.fixed_packets(8, lambda each: bytes([signals.remainder_of(each, 0x107)]))
        case = self.fixed_deframer(8, "0x107")
        for level, least_gain in ((3, 1), (5, 1.001)):
            plain, ours = (counted(case, traffic, level, 8, 1, each) for each in (False, True))
            self.assertGreaterEqual(ours.delivered, least_gain * plain.delivered)
            self.assertLessEqual(ours.wrong, plain.wrong + 1)

    def test_long_crcs_keep_their_repairs(self):
        for crc, bits, crc_of in (
            (
                "0x1864CFB",
                24,
                lambda each: signals.remainder_of(each, 0x1864CFB).to_bytes(3, "big"),
            ),
            ("crc-32", 32, lambda each: zlib.crc32(each).to_bytes(4, "little")),
        ):
            traffic = self.fixed_packets(24, crc_of)
            ours, fixed = (
                counted(self.fixed_deframer(24, crc, min_evidence=least), traffic, 3.4, 1, 1)
                for least in (None, bits / 2)
            )
            self.assertEqual(ours.wrong, 0)
            self.assertGreater(ours.delivered, max(0.99 * fixed.delivered, 500))

    def test_a_repair_must_have_the_form_of_its_link_or_its_sender(self):
        def heard(before, last, damage=-0.1, **options):
            levels = hdlc_levels([last])
            levels[160] *= damage
            values = np.concatenate([hdlc_levels(before), levels])
            found = receive(values, gcd.hdlc_deframer(**options))
            return found[-1].content == last and len(found) == len(before) + 1

        stations, ships = ax25(self.source, 4).frames, ais(self.source, 4).frames
        for sender, (*usual, new), odd in (
            ("ax25", stations, b"\x83" + stations[0][1:]),  # no letter is odd
            ("ax25", stations, stations[0][:13] + b"\x60" + stations[0][14:]),  # no last address
            ("ais", ships, ships[0] + b"\x00"),  # too long for its type
            ("ais", ships, b"\xfc" + ships[0][1:]),  # no such type
        ):
            with self.subTest(odd.hex()):
                self.assertTrue(heard(usual, new, sender=sender))
                self.assertFalse(heard(usual, odd, sender=sender))
                self.assertTrue(heard(usual, odd, damage=1, sender=sender))
                self.assertTrue(heard([odd, *usual], odd, sender=sender))
                self.assertTrue(heard([self.source.bytes(30)], odd, sender=sender))
                self.assertTrue(heard(usual, odd, sender=sender, min_evidence=6))
