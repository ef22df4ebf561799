# SPDX-License-Identifier: GPL-3.0-or-later
"""Is this a frame? corrected, evidence, exact and confidence."""
import numpy as np
from gnuradio import gcd

from channels import awgn, flipping, send
from evidence_model import checks_of, log2_rank
from support import SPECS, TestCase, all_codewords, bits_of_hex, pdu, run_messages

CODES = (
    *SPECS,
    "mode-s:56,32",
    "golay:20,8",
    "bch:31,21,puncture=0-2",
    "bch:31,21,outer_crc=crc6",
    "nr-dci:108,20",
)


class qa_acceptance(TestCase):
    def test_corrected_and_evidence_follow_their_definitions(self):
        for spec in CODES:
            code = gcd.code(spec)
            llrs = send(code, 100, awgn, 4).llrs
            llrs[:, 3] = 0
            result = gcd.decoder(code, positive_means=0).decode(-llrs)
            agreement = (2.0 * result.codewords - 1) * llrs
            expected = checks_of(code) - np.array([log2_rank(each) for each in agreement])
            with self.subTest(spec):
                self.assertGreater(result.ok.sum(), 20)
                self.assertSame(result.corrected, (agreement < 0).sum(axis=1))
                errors = (result.evidence - expected)[result.ok]
                self.assertTrue(abs(errors).max() < 1.5 and abs(errors.mean()) < 0.3, errors)

    def test_evidence_holds_for_any_mix_of_weak_and_strong_values(self):
        source, errors = np.random.default_rng(6), []
        for _ in range(500):
            n = source.choice([12, 24, 60, 112, 300])
            code = gcd.code(f"random:{n},{n - source.integers(3, min(n, 40))}")
            levels = np.exp(source.normal(0, source.choice([0.5, 2, 5]), 3))
            sizes = source.choice(levels, (8, n), p=source.dirichlet([0.5] * 3))
            soft = sizes * (
                source.choice([-1, 1], (8, n)) + source.normal(0, source.uniform(0.3, 2), (8, n))
            )
            result = gcd.decoder(code, max_queries=source.choice([1, 100])).decode(soft)
            agreement = (2.0 * result.codewords - 1) * soft
            errors += list(result.evidence - checks_of(code) + list(map(log2_rank, agreement)))
        self.assertTrue(-2 < min(errors) and max(errors) < 1.5, (min(errors), max(errors)))
        self.assertLess(np.mean(np.exp2(errors)), 1.05)

    def test_the_evidence_of_hard_input_is_exact(self):
        for spec in CODES:
            code = gcd.code(spec)
            sent = send(code, 30, awgn, 7)
            soft = np.sign(sent.llrs)
            soft[10:, 3] = 0
            soft[20:, 5] = np.where(sent.codewords[20:, 5], np.inf, -np.inf)
            result = gcd.decoder(code, min_evidence="off").decode(soft)
            agreement = ((2.0 * result.codewords - 1) * soft)[result.ok]
            expected = checks_of(code) - np.array([log2_rank(each) for each in agreement])
            self.assertGreater(result.ok.sum(), 20)
            np.testing.assert_allclose(result.evidence[result.ok], expected, atol=1e-6)

    def test_random_signs_exceed_t_bits_at_most_once_in_two_to_the_t(self):
        source = np.random.default_rng(1)
        highest_share = 0
        for spec in (
            "hamming:7,4",
            "pocsag",
            "crc:24,16",
            "polar:16,4,crc=crc6",
            "polar:20,12",
            "golay:20,8,puncture=0-3",
            "nr-uci:20,11",
        ):
            decoder = gcd.decoder(spec)
            shape = (8000, decoder.code.n)
            for scale in (0.01, 1, 4, 30, 1e30):
                for sizes in (1, source.exponential(size=shape)):
                    evidence = decoder.decode(
                        scale * sizes * source.choice([-1, 1], shape)
                    ).evidence
                    for bits in (1, 2.9, 5, 8):
                        count, allowed = (evidence > bits).sum(), len(evidence) / 2**bits
                        self.assertLess(count, allowed + 3.5 * allowed**0.5, (spec, scale, bits))
                        highest_share = max(highest_share, count / allowed)
        self.assertGreater(highest_share, 0.8)

    def test_limits_drop_just_the_frames_beyond_them(self):
        for spec, algorithm in (
            *((spec, "auto") for spec in CODES),
            ("ebch:32,21", "gcd"),
            ("ebch:32,21", "gnd"),
            ("ebch:32,21", "osd"),
            ("rm:16,5", "esd"),
        ):
            code = gcd.code(spec)
            llrs = send(code, 150, awgn, 4).llrs
            free = gcd.decoder(code, algorithm=algorithm, min_evidence="off").decode(llrs)
            evidence, corrected = np.median(free.evidence[free.ok]) + 1e-3, int(
                np.median(free.corrected)
            )
            with self.subTest(spec, algorithm=algorithm):
                held = gcd.decoder(code, algorithm=algorithm, min_evidence=evidence).decode(llrs)
                self.assertSame(held.ok, free.ok & (free.evidence >= evidence))
                self.assertSame(held.bits[held.ok], free.bits[held.ok])
                held = gcd.decoder(
                    code, algorithm=algorithm, max_corrected=corrected, min_evidence="off"
                ).decode(llrs)
                self.assertSame(held.ok, free.ok & (free.corrected <= corrected))
                self.assertSame(held.bits[held.ok], free.bits[held.ok])

    def test_a_pager_passes_two_errors_and_a_quarter_of_noise(self):
        source = np.random.default_rng(2)
        idle = np.tile(bits_of_hex("7a89c197"), (80, 1))
        errors = np.arange(80) % 4
        words = [*flipping(idle, source, errors), *source.integers(0, 2, (800, 32), np.uint8)]
        block = gcd.pdu_decoder("pocsag", input="packed", on_fail="drop", max_corrected=2)
        passed = [
            metadata
            for metadata, _ in run_messages(
                block, [pdu(np.packbits(word), at=at) for at, word in enumerate(words)]
            )[0]
        ]
        self.assertSame([each["at"] for each in passed[:60]], np.flatnonzero(errors < 3))
        self.assertSame([each["corrected"] for each in passed[:60]], errors[errors < 3])
        self.assertAlmostEqual((len(passed) - 60) / 800, (1 + 32 + 496) / 2048, delta=0.045)

    def test_limits_bound_the_search(self):
        for spec, limit in (
            ("crc:120,88,poly=crc-32", {"min_evidence": 20}),
            ("mode-s", {"max_corrected": 2}),
        ):
            noise = np.random.default_rng(3).normal(0, 3, (300, gcd.code(spec).n))
            free, held = (gcd.decoder(spec, **each).decode(noise) for each in ({}, limit))
            self.assertFalse(held.ok.any())
            self.assertLess(held.queries.sum(), free.queries.sum() / 20)

    def test_a_segmented_block_is_ok_only_if_both_halves_are(self):
        code = gcd.code("nr-uci:1100,361")
        llrs = send(code, 30, awgn, 6).llrs
        llrs[:10, :550] *= np.random.default_rng(4).choice([-1, 1], (10, 550))
        llrs[10:20, 550:] *= np.random.default_rng(5).choice([-1, 1], (10, 550))
        self.assertSame(gcd.decoder(code).decode(llrs).ok, np.arange(30) >= 20)

    def test_a_polar_frame_is_exact_only_if_it_is_the_likeliest(self):
        code = gcd.code("polar:32,14")
        payloads, words = all_codewords(code)
        llrs = send(code, 1500, awgn, 0).llrs
        best = payloads[(llrs @ (2.0 * words - 1).T).argmax(axis=1)]
        for options in ("sc", "list_size=2,precision=float32"):
            result = gcd.decoder(code, options=options).decode(llrs / 10)
            missed = (result.bits != best).any(axis=1)
            self.assertTrue(missed.any() and not result.exact[missed].any())

    def test_confidence_predicts_the_errors(self):
        for spec, options, ebn0 in (
            ("polar:100,60", "sc", 2),
            ("polar:100,60,crc=crc6", "", 1.5),
            ("polar:100,30,crc=crc6", "", 1),
            ("polar:128,64", "osd,max_queries=3", 1),
            ("nr-uci:108,64", "", 2),
            ("bch:50,38", "gcd,max_queries=4,parallel_bits=0", 2),
            ("bch:63,45,puncture=0-4", "", 2),
            ("bch:31,21", "gnd,max_queries=100", 2),
            ("bch:31,21,outer_crc=crc6", "", 1),
        ):
            code = gcd.code(spec)
            sent = send(code, 2500, awgn, ebn0)
            result = gcd.decoder(code, options=options, soft_output=True).decode(sent.llrs)
            wrong, sure = (result.bits != sent.payloads).any(axis=1), result.confidence > 0.99
            with self.subTest(spec, options=options):
                self.assertAlmostEqual((1 - result.confidence).sum() / wrong.sum(), 1, delta=0.15)
                self.assertLessEqual(wrong[sure].sum(), 0.01 * sure.sum() + 1)
