# SPDX-License-Identifier: GPL-3.0-or-later
"""Steps, limits and kinds of input in combination, each with the value that is right."""
import warnings

import numpy as np
from gnuradio import gcd

from channels import awgn, flipping, send
from support import TestCase


def all_words(code):
    return code.encode(np.arange(1 << code.k)[:, None] >> np.arange(code.k) & 1)


def wrong_frames(decoder, values, payloads):
    return (decoder.decode_bits(values) != payloads).any(axis=1)


class qa_limits(TestCase):
    def assertOnlyFilters(self, code, soft, least):
        free = gcd.decoder(code, min_evidence="off").decode(soft)
        limited = gcd.decoder(code, min_evidence=least).decode(soft)
        self.assertSame(limited.ok, free.ok & (free.evidence >= least))
        return limited.ok

    def test_min_evidence_under_an_outer_crc_on_a_shortened_code(self):
        for spec in ("polar:100,68,outer_crc=crc8", "polar:160,104,outer_crc=crc16"):
            code = gcd.code(spec)
            ok = self.assertOnlyFilters(code, send(code, 2000, awgn, 3).llrs, 0)
            self.assertTrue(0.9 < ok.mean() < 1)

    def test_hard_values_whose_first_bit_is_known(self):
        source = np.random.default_rng(1)
        for spec, known in (
            ("mode-s", 5),
            ("bch:63,45", 1),
            ("bch:63,45,outer_crc=crc8,shorten=0-4", 0),
            ("crc:8032,8000,poly=crc32,shorten=0-7", 0),
        ):
            code = gcd.code(spec)
            soft = 9 * (2.0 * send(code, 50, awgn, 0).codewords - 1)
            soft[np.arange(50), source.integers(8, code.n, 50)] *= -1
            soft[:, :known] *= np.inf
            self.assertTrue(self.assertOnlyFilters(code, soft, 3).all(), spec)

    def test_max_queries_bounds_the_search_that_vouches_for_a_folded_crc(self):
        code = gcd.code("random:128,64,outer_crc=crc16")
        llrs = send(code, 200, awgn, 3).llrs
        selected, folded, unbounded = (
            gcd.decoder(code, **options).decode(llrs).ok
            for options in ({"max_queries": 2}, {"max_queries": 2, "crc_mode": "fold"}, {})
        )
        self.assertFalse((folded & ~selected).any())
        self.assertGreater(folded.sum(), 20)
        self.assertGreater((unbounded & ~selected).sum(), 20)

    def test_either_sign_gives_the_likeliest_of_both(self):
        source = np.random.default_rng(1)
        for spec, field, options in (
            ("polar:32,10,crc=crc6", "exact", {"algorithm": "osd"}),
            ("random:32,14,outer_crc=0x13", "exact", {"crc_mode": "fold"}),
            ("golay:20,8", "ok", {"max_corrected": 2}),
        ):
            words = 2.0 * all_words(gcd.code(spec)) - 1
            soft = source.choice(words, 3000) + source.normal(0, 1.2, (3000, words.shape[1]))
            lightest = (np.abs(soft).sum(axis=1) - np.abs(soft @ words.T).max(axis=1)) / 2
            result = gcd.decoder(spec, either_sign=True, **options).decode(soft)
            claimed = getattr(result, field)
            self.assertGreater(claimed.sum(), 300)
            np.testing.assert_allclose(result.metric[claimed], lightest[claimed], atol=1e-3)

    def test_either_sign_expects_inverted_frames(self):
        for spec in ("golay:20,8", "mode-s", "polar:128,64,crc=crc11"):
            sent = send(gcd.code(spec), 50, awgn, 0)
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always")
                found = gcd.decoder(spec, either_sign=True).decode_bits(1 - 2.0 * sent.codewords)
            self.assertSame(found, sent.payloads)
            self.assertEqual(caught, [])

    def test_an_unknown_rnti_is_no_evidence_after_a_step_either(self):
        for step, checks in (("", 72), (",puncture=0-3", 68)):
            code = gcd.code("nr-dci:108,20" + step)
            soft = 40 * (2.0 * send(code, 1, awgn, 0).codewords - 1)
            self.assertAlmostEqual(gcd.decoder(code).decode(soft).evidence[0], checks, 3)


class qa_soft_output_under_steps(TestCase):
    def test_whitening_before_shortening_changes_no_confidence(self):
        plain = gcd.code("polar:128,64,shorten=96-127")
        whitened = gcd.code("polar:128,64,whitening=pn9,shorten=96-127")
        sent = send(plain, 500, awgn, 1)
        signs = 1 - 2.0 * (whitened.encode(sent.payloads) ^ sent.codewords)
        expected, found = (
            gcd.decoder(code, algorithm="sc", soft_output=True).decode(llrs).confidence
            for code, llrs in ((plain, sent.llrs), (whitened, sent.llrs * signs))
        )
        self.assertSame(found, expected)

    def test_a_flawless_frame_under_two_crcs_is_certain(self):
        for spec in (
            "polar:128,64,crc=crc11,outer_crc=crc8",
            "nr-uci:108,32,outer_crc=crc6",
            "nr-uci:1101,361,outer_crc=crc6",
            "bch:63,45,outer_crc=crc8,outer_crc=crc6",
        ):
            soft = 12 * (2.0 * send(gcd.code(spec), 1, awgn, 0).codewords - 1)
            result = gcd.decoder(spec, soft_output=True).decode(soft)
            self.assertAlmostEqual(result.confidence[0], 1, 6, spec)

    def test_confidence_under_two_crcs_predicts_the_errors(self):
        code = gcd.code("polar:64,32,crc=0xB,outer_crc=0x13")
        sent = send(code, 30000, awgn, 1.5)
        result = gcd.decoder(code, soft_output=True, min_evidence="off").decode(sent.llrs)
        wrong = (result.bits != sent.payloads).any(axis=1)
        self.assertGreater(wrong[result.ok].sum(), 300)
        predicted = (1 - result.confidence[result.ok]).sum()
        self.assertAlmostEqual(predicted / wrong[result.ok].sum(), 1, delta=0.2)

    def test_a_word_that_contradicts_a_shortened_bit_is_no_rival(self):
        code = gcd.code("polar:32,12,crc=crc6,shorten=22-31")
        sent = send(code, 200, awgn, 0)
        soft = np.where(np.arange(code.n) < 16, np.inf, 1) * (2.0 * sent.codewords - 1)
        options = {"algorithm": "esd", "soft_output": True, "either_sign": True}
        self.assertSame(gcd.decoder(code, **options).decode(soft).confidence, np.ones(200))

    def test_soft_bits_of_a_dismissed_frame_are_numbers(self):
        code = gcd.code("rm:64,7,outer_crc=0xB,shorten=60")
        words = flipping(send(code, 500, awgn, 0).codewords, np.random.default_rng(1), 16)
        result = gcd.decoder(code, soft_output=True, min_evidence=12).decode(5.0 * words - 2.5)
        self.assertFalse(result.ok.all())
        self.assertFalse(np.isnan(result.soft_bits).any())


class qa_hard_input(TestCase):
    def test_two_errors_in_a_polar_code_after_any_step(self):
        source = np.random.default_rng(1)
        own = "polar:256,216,crc=crc24c,"
        for spec in (
            own + "shorten=0",
            own + "shorten=1/7/255",
            own + "puncture=255",
            own + "puncture=0/100/254-255,shorten=0,whitening=pn9",
            "polar:256,240,outer_crc=crc24c,init=0xABCDEF",
            "polar:256,240,systematic=1,shorten=3,outer_crc=crc24c",
            "pac:128,120,outer_crc=crc24c",
        ):
            sent = send(gcd.code(spec), 200, awgn, 0)
            words = flipping(sent.codewords, source, 2)
            result = gcd.decoder(spec, input="bits").decode(words)
            self.assertEqual((result.bits != sent.payloads).any(axis=1).sum(), 0, spec)
            self.assertTrue(result.ok.all(), spec)

    def test_two_errors_beside_erasures_and_known_bits(self):
        source, code = np.random.default_rng(2), gcd.code("polar:256,216,crc=crc24c")
        sent = send(code, 200, awgn, 0)
        ranks = source.random(sent.codewords.shape).argsort(axis=1)
        factors = np.select([ranks < 2, ranks < 5, ranks < 25], [-1, 0, np.inf], 1)
        soft = (2.0 * sent.codewords - 1) * factors
        self.assertFalse(wrong_frames(gcd.decoder(code), soft, sent.payloads).any())

    def test_saying_that_input_is_hard_changes_no_result(self):
        for spec in ("bch:63,45", "polar:256,216,crc=crc24c,shorten=0", "nr-uci:70,9"):
            words = flipping(
                send(gcd.code(spec), 100, awgn, 0).codewords, np.random.default_rng(1), 3
            )
            told = gcd.decoder(spec, input="bits").decode(words)
            found = gcd.decoder(spec).decode(2.0 * words - 1)
            for field in ("bits", "ok", "exact", "metric", "queries"):
                self.assertSame(getattr(told, field), getattr(found, field))

    def test_hard_bits_do_as_well_as_dithered_ones(self):
        source, code = np.random.default_rng(1), gcd.code("ft8")
        sent = send(code, 200, awgn, 0)
        hard = 2.0 * flipping(sent.codewords, source, 9) - 1
        dithered = hard * source.uniform(1, 1.001, hard.shape)
        self.assertNoWorse(
            *(wrong_frames(gcd.decoder(code), soft, sent.payloads) for soft in (hard, dithered))
        )

    def test_infinite_certainties_do_as_well_as_large_ones(self):
        """Syndrome decoding of a bivariate bicycle code through [H I]."""
        x = np.kron(np.roll(np.eye(12, dtype=int), 1, 1), np.eye(6, dtype=int))
        y = np.kron(np.eye(12, dtype=int), np.roll(np.eye(6, dtype=int), 1, 1))
        checks = np.c_[x @ x @ x + y + y @ y, y @ y @ y + x + x @ x] % 2
        decoder = gcd.decoder(gcd.code_from_parity_check(np.c_[checks, np.eye(72, dtype=int)]))
        errors = flipping(np.zeros((100, 144), int), np.random.default_rng(1), 5)
        signs = 2.0 * (errors @ checks.T % 2) - 1
        large, infinite = (
            (decoder.decode(np.c_[np.full((100, 144), -3.2), signs * size]).corrected > 5).sum()
            for size in (1000, np.inf)
        )
        self.assertLessEqual(infinite, large + 2)


class qa_long_codes(TestCase):
    def test_shortening_the_longest_codes(self):
        source = np.random.default_rng(1)
        for spec in (
            "crc:65536,65504,poly=crc-32",
            "crc:65536,65504,poly=crc32,shorten=5/65530,outer_crc=crc16,init=0xFFFF",
        ):
            whole, positions = gcd.code(spec), [0, 9, 65500, 65531]
            short = gcd.code(f"{spec},shorten=0/9/65500/65531")
            fixed = whole.encode(np.zeros(whole.k, int))[positions]
            word = short.encode(source.integers(0, 2, short.k))
            restored = np.insert(word, np.subtract(positions, range(4)), fixed)
            result = gcd.decoder(whole, input="bits", max_corrected=0).decode(restored)
            self.assertEqual((short.k, result.ok), (whole.k - 4, True))

    def test_a_list_that_cannot_fit_is_refused(self):
        with self.assertRaisesRegex(ValueError, "list_size is 65536 .* at most 16384"):
            gcd.decoder("crc:65536,65504,poly=crc32,outer_crc=crc16", list_size=65536)


class qa_plans(TestCase):
    def assertPlan(self, spec, options, *phrases):
        plan = gcd.decoder(spec, options=options).plan
        self.assertEqual(len(plan), len(phrases), plan)
        for step, phrase in zip(plan, phrases):
            self.assertIn(phrase, step)

    def test_a_plan_names_each_stage_in_order(self):
        self.assertPlan(
            "polar:100,40,crc=crc11",
            "list_size=8,adaptive=1,either_sign=1,min_evidence=3",
            "inverted",
            "100 values to a block of 128",
            "successive cancellation",
            "if a CRC fails or a rival was close: a list of 4",
            "if a CRC fails or a rival was close: a list of 8 over 17 leaves, on 16-bit lanes; "
            "near ties again at a finer scale",
            "the CRC to pass, 3 bits of evidence",
        )
        self.assertPlan(
            "bch:63,45,outer_crc=crc8",
            "gcd",
            "the signs",
            "own basis",
            "if a CRC fails: list",
            "the CRC to pass",
        )

    def test_info_prints_it(self):
        lines = self.call("gr_gcd", "info", "golay:24,12", "--max-corrected", 3).splitlines()
        plan = gcd.decoder("golay:24,12", max_corrected=3).plan
        self.assertEqual([line.partition(". ")[2] for line in lines[-len(plan) :]], plan)
