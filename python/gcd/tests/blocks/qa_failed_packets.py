# SPDX-License-Identifier: GPL-3.0-or-later
"""Where frames and packets go that are not ok, and how a packet is judged."""
import re

import numpy as np
from gnuradio import gcd
from scipy.stats import gamma

from channels import awgn, flipping, send
from support import TestCase, pdu, run_messages, run_stream, tag

GOLAY = gcd.code("golay:24,12")


def delivered(code, packets, **options):
    """The metadata of those that leave by "out", and of those that leave by "fail"."""
    messages = [pdu(np.float32(packet), at=at) for at, packet in enumerate(packets)]
    ports = run_messages(gcd.pdu_decoder(code, **options), messages, ("out", "fail"))
    return [[metadata for metadata, _ in port] for port in ports]


class qa_failed_packets(TestCase):
    def test_a_pdu_that_fails_leaves_by_fail(self):
        code = gcd.code("polar:128,32,crc=crc24c")
        packets = [send(code, 2, awgn, ebn0).llrs for ebn0 in (9, -20, 9)]
        out, failed = delivered(code, packets)
        self.assertEqual([(each["at"], each["ok"]) for each in out], [(0, True), (2, True)])
        self.assertEqual([(each["at"], each["ok"]) for each in failed], [(1, False)])

    def test_damaged_padding_fails_the_packet_and_its_last_frame(self):
        payloads = np.random.default_rng(1).integers(0, 2, (2, 3, GOLAY.k))
        payloads[0, -1, -1] = 1
        payloads[1] = 0  # it lacks the 1 that begins the padding
        (whole,), (damaged,) = delivered(GOLAY, 2.0 * GOLAY.encode(payloads) - 1, any_length=True)
        self.assertEqual((whole["ok"], list(whole["frame_ok"])), (True, [1, 1, 1]))
        self.assertEqual((damaged["ok"], list(damaged["frame_ok"])), (False, [1, 1, 0]))

    def test_a_tagged_packet_that_fails_is_dropped_and_counted(self):
        sent = send(GOLAY, 200, awgn, 4)
        self.assertFalse(gcd.decoder(GOLAY).decode(sent.llrs[:50]).ok.all())
        sent.llrs[50:100] = np.random.default_rng(1).normal(size=(50, 24))
        tags = [tag(at, "len", 1200) for at in range(0, 4800, 1200)]
        decoder = gcd.gcd_decoder(GOLAY, length_tag="len", tags=True)
        bits, found = run_stream(sent.llrs, decoder, tags=tags)
        self.assertSame(
            bits, gcd.decoder(GOLAY).decode_bits(np.delete(sent.llrs, range(50, 100), 0))
        )
        self.assertEqual((decoder.failed_count(), list(found["len"].values())), (1, [600] * 3))
        self.assertTrue(all(found["ok"].values()))

    def test_a_plain_stream_keeps_its_place_and_marks_its_frames(self):
        llrs = send(GOLAY, 500, awgn, 1).llrs
        expected = gcd.decoder(GOLAY).decode(llrs)
        for tags in (False, True):
            decoder = gcd.gcd_decoder(GOLAY, tags=tags)
            bits, found = run_stream(llrs, decoder)
            self.assertSame(bits, expected.bits)
            self.assertEqual(decoder.failed_count(), (~expected.ok).sum())
        self.assertSame(list(found["ok"].values()), expected.ok)

    def test_the_log_says_how_many_without_flooding(self):
        frames = (
            "from channels import awgn, send\nfrom gnuradio import fec\n"
            "code = gcd.code('polar:64,16,crc=crc24c')\n"
            "good = send(code, 2000, awgn, 12).llrs\n"
            "llrs = np.r_[good, np.random.default_rng(1).normal(size=(20000, 64))].astype('f')\n"
        )
        for run, last in (
            ("run_stream(llrs, gcd.gcd_decoder(code))", "20000 of 22000 frames .* passed on"),
            (
                "run_messages(gcd.pdu_decoder(code), map(pdu, llrs[1900:2300]))",
                "300 of 400 PDUs .* dropped",
            ),
            ("run_stream(llrs, fec.decoder(gcd.fec_decoder(code), 4, 1))", "10000 of 12000"),
        ):
            lines = self.logged(frames + run).splitlines()
            self.assertTrue(len(lines) <= 6 and re.search(last, lines[-1]), lines)
        for run in (
            "run_stream(good, gcd.gcd_decoder(code))",
            "run_messages(gcd.pdu_decoder(code), map(pdu, llrs[1990:2010]), ('out', 'fail'))",
        ):
            self.assertEqual(self.logged(frames + run), "")

    def test_a_long_packet_is_not_lost_to_its_weakest_right_frame(self):
        for spec, ebn0, frames in (
            ("golay:24,12", 4.2, 100),
            ("mode-s", 4.5, 40),
            ("bch:63,45", 4.2, 8),
        ):
            code = gcd.code(spec)
            sent = send(code, 300 * frames, awgn, ebn0)
            alone = gcd.decoder(code).decode(sent.llrs)
            right = (alone.bits == sent.payloads).reshape(300, -1).all(axis=1)
            self.assertGreater((right & ~alone.ok.reshape(300, -1).all(axis=1)).sum(), 15, spec)
            out, _ = delivered(code, sent.llrs.reshape(300, -1))
            self.assertGreater(right[[each["at"] for each in out]].sum(), 0.98 * right.sum(), spec)
            self.assertTrue(all(each["frame_ok"].all() for each in out))

    def test_packets_of_noise_stay_within_the_bound_at_any_length(self):
        source = np.random.default_rng(2)
        for spec, bits in (("golay:24,12", 4), ("hamming:15,11", 4 / 3), ("bch:63,45", 6)):
            code, allowed = gcd.code(spec), 1000 / 2**bits
            for frames in (1, 2, 5, 60):
                out, _ = delivered(code, source.normal(size=(1000, frames * code.n)))
                self.assertLess(len(out), allowed + 3.5 * allowed**0.5, (spec, frames))

    def test_the_evidence_of_a_packet_is_fishers(self):
        for frames in (1, 3, 40):
            llrs = send(GOLAY, frames, awgn, 3).llrs
            nats = gcd.decoder(GOLAY).decode(llrs).evidence.sum() * np.log(2)
            ((metadata,), _) = delivered(GOLAY, [llrs], on_fail="pass")
            self.assertAlmostEqual(metadata["evidence"], -np.log2(gamma.sf(nats, frames)), 6)

    def test_strong_frames_do_not_vouch_for_one_that_is_plainly_lost(self):
        source, code = np.random.default_rng(3), gcd.code("crc:96,64,poly=crc-32")
        packets = send(code, 400, awgn, 9).llrs.reshape(100, 4, -1)
        packets[:, 2] = source.normal(0, 10, (100, code.n))
        self.assertLessEqual(len(delivered(code, packets)[0]), 1)
        # Four errors in a Golay word tie six ways, and three are always corrected.
        words = send(GOLAY, 200, awgn, 0).codewords
        packets = [flipping(words, source, np.r_[first, [3] * 199]) - 0.5 for first in (3, 4)]
        self.assertEqual([each["at"] for each in delivered(GOLAY, packets)[0]], [0])

    def test_a_limit_that_is_set_holds_for_every_frame(self):
        packets = send(GOLAY, 1000, awgn, 4).llrs.reshape(50, 20, -1)
        each_is_ok = gcd.decoder(GOLAY, min_evidence=4).decode(packets).ok.all(axis=1)
        out, _ = delivered(GOLAY, packets, min_evidence=4)
        self.assertSame([each["at"] for each in out], np.flatnonzero(each_is_ok))
        self.assertTrue(5 < len(out) < 45)
