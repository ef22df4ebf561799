# SPDX-License-Identifier: GPL-3.0-or-later
"""What ok means when no option is set."""
import itertools
import math

import numpy as np
from gnuradio import gcd

from channels import awgn, flipping, send
from evidence_model import SOFT_NOISES, default_limit, noise, share_within
from support import TestCase

LDPC = "h:/usr/share/gnuradio/fec/ldpc/n_1100_k_0442_gap_24.alist"


class qa_default_limit(TestCase):
    def test_noise_is_ok_about_once_in_two_to_the_t(self):
        source = np.random.default_rng(1)
        for spec, frames, bits in (
            ("crc:288,256,poly=crc-32", 200, 16),
            ("mode-s", 20000, 12),
            ("crc:88,72,poly=crc-16/x-25", 20000, 8),
            ("ft8", 50, 8),
            (LDPC, 16, 8),
            ("pac:128,64", 20000, 8),
            ("polar:128,64,crc=crc6", 20000, 8),
            ("nr-dci:216,37", 20000, 8),
            ("bch:63,45", 20000, 6),
            ("golay:24,12", 20000, 4),
            ("hamming:7,4", 20000, 1),
        ):
            decoder, allowed = gcd.decoder(spec), frames / 2**bits
            self.assertIn(f"{bits} bits of evidence", decoder.plan[-1])
            for kind in SOFT_NOISES if frames > 200 else ["gaussian"]:
                values = noise(source, kind, (frames, decoder.code.n))
                passed = decoder.decode(values * source.choice([0.01, 1, 50], (frames, 1))).ok.sum()
                self.assertLess(passed, 1.05 * allowed + 3.5 * allowed**0.5 + 1, (spec, kind))
                if kind == "gaussian" and allowed > 50:  # nor is the limit needlessly strict
                    self.assertGreater(passed, allowed / 3, spec)

    def test_it_marks_by_evidence_and_changes_no_payload(self):
        for spec, ebn0 in (
            ("golay:24,12", 2),
            ("mode-s", 3),
            ("crc:64,53,poly=crc11,shorten=0-3", 4),
            ("bch:63,45,outer_crc=crc6", 1),
            ("ebch:128,64", 1.5),
            ("polar:100,60", 1),
        ):
            code = gcd.code(spec)
            llrs = send(code, 400, awgn, ebn0).llrs
            default = gcd.decoder(code).decode(llrs)
            free = gcd.decoder(code, min_evidence="off").decode(llrs)
            for field in ("bits", "queries", "evidence", "exact"):
                self.assertSame(getattr(default, field), getattr(free, field))
            self.assertSame(default.ok, free.ok & (free.evidence >= default_limit(code)))
            self.assertTrue(default.ok.any() and (free.ok & ~default.ok).any(), spec)

    def test_a_limit_needs_no_true_llrs(self):
        code, source = gcd.code("polar:128,64,crc=crc11"), np.random.default_rng(1)
        soft = 2.0 * code.encode(source.integers(0, 2, (1000, 64))) - 1
        soft += source.normal(0, 0.7, soft.shape)
        decoder = gcd.decoder(code, min_evidence=12)
        true = decoder.decode(soft * 2 / 0.7**2)
        self.assertGreater(true.ok.sum(), 950)
        for scale in (1, 1e-20, 1e20):
            result = decoder.decode(scale * soft)
            self.assertSame(result.ok, true.ok)
            np.testing.assert_allclose(result.evidence[true.ok], true.evidence[true.ok], atol=0.01)

    def test_a_clean_frame_is_ok(self):
        source = np.random.default_rng(2)
        for spec, options in (
            ("random:5,5", {}),
            ("random:5,4", {}),
            ("polar:2,1", {}),
            ("crc:9,8,poly=x+1", {"either_sign": True}),
            ("polar:128,127", {}),
            ("mode-s", {}),
        ):
            words = send(gcd.code(spec), 50, awgn, 0).codewords
            for sizes in (1, 1e-30, np.inf, np.exp(8 * source.normal(size=words.shape))):
                result = gcd.decoder(spec, **options).decode((2.0 * words - 1) * sizes)
                self.assertTrue(result.ok.all(), spec)

    def test_hard_input_is_ok_up_to_the_radius_and_then_by_its_evidence(self):
        source = np.random.default_rng(3)
        for spec in (
            "hamming:7,4",
            "hamming:72,64",
            "golay:24,12",
            "golay-ax100,whitening=pn9",
            "pocsag",
            "bch:63,45,puncture=0-2",
            "bch:31,21,outer_crc=0xB",
            "rds:offset=A",
            "ccsds-tc:64,56",
            "mode-s",
            "crc:528,512,poly=crc-16/x-25",
            "crc:24,16,poly=crc8",
            "cyclic:15,7,poly=0x1D1",
            "random:30,18",
            "rm:32,16",
            "polar:32,16,construction=rm",
            "polar:20,9",
            "polar:32,16,crc=crc11",
            "pac:32,16",
            "nr-uci:32,11",
            "nr-uci:40,20",
        ):
            code = gcd.code(spec)
            radius = (code.minimum_distance() - 1) // 2
            words = source.integers(0, 2, (3000, code.n), np.uint8)
            words[:300] = flipping(send(code, 300, awgn, 0).codewords, source, radius)
            free = gcd.decoder(code, input="bits", min_evidence="off").decode(words)
            is_spared = free.corrected <= radius
            expected = free.ok & (is_spared | (free.evidence >= default_limit(code)))
            self.assertTrue(expected[:300].all(), spec)
            self.assertSame(gcd.decoder(code, input="bits").decode(words).ok, expected)
            self.assertSame(gcd.decoder(code).decode(0.6 * words - 0.3).ok, expected)

    def test_the_radius_of_a_long_crc_ends_where_its_distance_falls(self):
        # P. Koopman's tables: these are the most payload bits at that Hamming distance.
        source = np.random.default_rng(4)
        for crc, longest, errors in (("crc-32", 2974, 2), ("crc-32", 171, 3), ("crc32c", 5243, 2)):
            for k, expected in ((longest, True), (longest + 1, False)):
                code = gcd.code(gcd.crc_spec(k, crc))
                self.assertGreater(share_within(code, errors), 2**-16)
                words = flipping(send(code, 5, awgn, 0).codewords, source, errors)
                result = gcd.decoder(code, input="bits").decode(words)
                self.assertSame(result.ok, [expected] * 5)

    def test_errors_and_erasures_share_the_guarantee(self):
        code = gcd.code("ebch:32,21")
        sent = send(code, 200, awgn, 0)
        ranks = np.random.default_rng(5).random(sent.llrs.shape).argsort(axis=1)
        for errors, erasures in itertools.product(range(3), range(6)):
            soft = (2.0 * (sent.codewords ^ (ranks < errors)) - 1) * (ranks < 32 - erasures)
            if 2 * errors + erasures < 6:
                self.assertTrue(gcd.decoder(code).decode(soft).ok.all(), (errors, erasures))
        # Eleven erasures leave no check, though nothing is contradicted.
        soft = (2.0 * sent.codewords - 1) * (ranks < 21)
        self.assertFalse(gcd.decoder(code).decode(soft).ok.any())

    def test_a_code_that_sends_two_payloads_alike_is_never_ok(self):
        code = gcd.code("nr-uci:16,11")
        with self.assertWarnsRegex(gcd.InputWarning, "not one to one"):
            self.assertFalse(gcd.decoder(code).decode(send(code, 50, awgn, 20).llrs).ok.any())

    def test_double_errors_draw_no_advice_to_invert(self):
        for n in (85, 101, 127):
            others = [label for label in range(3, 128) if label & (label - 1)]
            labels = np.array([*(1 << np.arange(7)), 0, *others[: n - 8]])
            checks = np.r_[labels >> np.arange(7)[:, None] & 1, np.ones((1, n), int)][:, ::-1]
            code, flips = gcd.code_from_parity_check(checks), np.eye(n, dtype=np.uint8)
            word = send(code, 1, awgn, 0).codewords[0]
            frames = [word ^ a ^ b for a, b in itertools.combinations(flips, 2)]
            self.assertEqual(len(frames), math.comb(n, 2))
            self.assertFalse(gcd.decoder(code, input="bits").decode(frames).ok.any())
            with self.assertWarnsRegex(gcd.InputWarning, "opposite sign"):
                gcd.decoder(code, input="bits").decode(1 - send(code, 50, awgn, 0).codewords)
