# SPDX-License-Identifier: GPL-3.0-or-later
"""Statistical claims, on seeded noise."""
import itertools

import numpy as np
from gnuradio import gcd
from gnuradio.gcd.analysis import latency, truncation
from gnuradio.gcd.experiments.polar import PAPER_TIME_STEPS
from gnuradio.gcd.simulation import Experiment, simulate
from gnuradio.gcd.snr import noise_variance, noisy_frames
from scipy.special import logsumexp

from support import TestCase, wrong_frames


def rank(matrix):
    basis = []
    for row in matrix:
        value = int("0" + "".join(map(str, row)), 2)
        for each in basis:
            value = min(value, value ^ each)
        basis += [value] * (value != 0)
    return len(basis)


class qa_error_rates(TestCase):
    def test_scl_by_gcd_is_no_worse_than_bit_wise_scl(self):
        for (n, k, ebn0), size in itertools.product(
            (
                (128, 32, 1.5),
                (128, 64, 1.5),
                (128, 96, 2.5),
                (256, 128, 1.25),
                (1024, 512, 1.0),
                (2048, 1024, 1.0),
            ),
            (8, 32),
        ):
            code = gcd.code(f"polar:{n},{k},crc=crc11")
            sent = noisy_frames(code, max(200_000 // n, 400), ebn0)
            baseline = wrong_frames(
                code, sent, algorithm="scl", list_size=size, precision="float32"
            )
            for options in ({}, {"adaptive": True}, {"tree": "paper"})[: 3 if n <= 256 else 2]:
                with self.subTest(n=n, k=k, size=size, **options):
                    self.assertNoWorse(
                        wrong_frames(code, sent, list_size=size, **options), baseline
                    )

    def test_each_truncation_loses_no_more_than_its_bound(self):
        code = gcd.code("random:40,28")
        frames, ebn0 = 20_000, 2.5
        sent = noisy_frames(code, frames, ebn0)
        llrs = truncation.draw_llrs(code.k, noise_variance("ebn0", ebn0, code.k / code.n), 100_000)
        bounds = {
            "max_queries=60": np.mean(truncation.counted_ranks(llrs, 60) > 60),
            "max_soft_weight=6": np.mean(truncation.true_weights(llrs) > 6),
            "tolerated_loss=0.05": 0.05,
        }
        bounds[",".join(bounds)] = sum(bounds.values())
        best = wrong_frames(code, sent, max_queries=0).mean()
        for (options, bound), bits in itertools.product(bounds.items(), (0, 3)):
            loss = (
                wrong_frames(
                    code, sent, algorithm="gcd", parallel_bits=bits, options=options
                ).mean()
                - best
            )
            self.assertTrue(0 < loss <= bound, (options, bits, loss, bound))
        self.assertLess(
            wrong_frames(code, sent, algorithm="gcd", parallel_bits=0, stop_margin="auto").mean(),
            1.1 * best,
        )

    def test_saddlepoint_and_counting_agree_and_chernoff_bounds(self):
        for snr, share in ((4, 0.87), (5, 0.975)):
            variance = noise_variance("inv-sigma2", snr)
            plan = truncation.plan(42, variance, 0.01, count_limit=100_000)
            self.assertAlmostEqual(np.mean(plan.counted <= 1000), share, delta=0.01)
            np.testing.assert_allclose(
                truncation.ccdf(plan.saddlepoint, [100, 1e3, 1e4]),
                truncation.ccdf(plan.counted, [100, 1e3, 1e4]),
                rtol=0.1,
            )
            for weight in (2, 8, 12):
                sampled = truncation.ccdf(plan.weights, weight)
                self.assertTrue(
                    sampled <= truncation.chernoff_bound(42, variance, weight) <= 30 * sampled
                )

    def test_the_scl_rows_of_the_latency_tables(self):
        for n, rows in PAPER_TIME_STEPS.items():
            patterns = [
                latency.frozen_pattern(gcd.code(f"polar:{n},{n * quarters // 4},crc=crc11"))
                for quarters in (1, 2, 3)
            ]
            self.assertEqual(
                [latency.scl_steps(pattern) for pattern in patterns], [row[0] for row in rows]
            )
        self.assertEqual(latency.fast_scl_steps("1" * 128, 32), 32)  # the paper's own example
        self.assertEqual(latency.fast_scl_steps("0001000101111111", 4), 2 + (2 + 2 + 2) + 4)

    def test_the_fast_scl_rows_fit_the_codes_without_their_crc(self):
        misses = []
        for n, rows in PAPER_TIME_STEPS.items():
            for quarters, row in enumerate(rows, 1):
                pattern = latency.frozen_pattern(gcd.code(f"polar:{n},{n * quarters // 4}"))
                misses.append(abs(latency.fast_scl_steps(pattern, 32) / row[1] - 1))
        self.assertLess(np.mean(misses), 0.07)

    def test_erasures_are_filled_whenever_the_rest_has_full_rank(self):
        source = np.random.default_rng(2)
        for spec, share in (("golay:24,12", 0.45), ("rm:64,42", 0.3), ("random:200,100", 0.48)):
            code = gcd.code(spec)
            sent = noisy_frames(code, 100, 0)
            erased = source.random(sent.llrs.shape) < share
            generator = code.generator_matrix()
            possible = np.array([rank(generator[:, ~row]) == code.k for row in erased])
            self.assertTrue(20 < possible.sum() < 100)
            for size, hole in ((np.inf, 0), (1e9, np.nan)):
                soft = np.where(erased, hole, np.where(sent.codewords, size, -size))
                self.assertSame(
                    gcd.decoder(code).decode(soft).bits[possible], sent.payloads[possible]
                )

    def test_erasures_do_not_favour_the_zero_word(self):
        for spec, options, share in (
            ("polar:128,48,crc=crc11", "", 0.52),
            ("polar:128,64", "sc", 0.4),
            ("polar:128,64", "precision=float32", 0.45),
            ("golay:24,12", "", 0.5),
            ("rm:64,42", "gcd", 0.3),
            ("rm:16,5", "", 0.7),
        ):
            decoder = gcd.decoder(spec, options=options)
            codewords = noisy_frames(decoder.code, 3000, 0).codewords
            erased = np.random.default_rng(3).random(codewords.shape) < share
            random, zeros = (
                (
                    decoder.decode(np.where(erased, 0, np.where(words, np.inf, -np.inf))).codewords
                    != words
                )
                .any(axis=1)
                .mean()
                for words in (codewords, 0 * codewords)
            )
            self.assertTrue(
                random > 0.03 and 2 / 3 < zeros / random < 3 / 2, (spec, options, random, zeros)
            )

    def test_silence_is_not_ok(self):
        for spec in (
            "polar:128,64,crc=crc11",
            "golay:24,12",
            "polar:64,32",
            "nr-bch",
            "nr-uci:108,32",
            "polar:2048,1024,crc=crc32",
        ):
            for precision in ("auto", "float32"):
                decoder = gcd.decoder(spec, precision=precision)
                self.assertFalse(decoder.decode(np.zeros(decoder.code.n)).ok, spec)

    def test_confidence_predicts_the_errors(self):
        for spec, ebn0 in (
            ("golay:24,12", 2.5),
            ("ebch:32,21", 3),
            ("random:48,32", 2.5),
            ("polar:64,32", 2.5),
            ("polar:128,64,crc=crc6", 1.5),
        ):
            counts = (
                simulate(Experiment(spec, [ebn0], decoders=["soft_output=1"], errors=200))
                .points[0]
                .counts[0]
            )
            self.assertAlmostEqual(
                counts.predicted_errors / counts.frame_errors, 1, delta=0.3, msg=spec
            )

    def test_soft_bits_are_close_to_bit_wise_map(self):
        for spec, options in (
            ("golay:24,12", {"algorithm": "esd", "list_size": 4096}),
            ("golay:24,12", {}),
            ("hamming:15,11", {"algorithm": "gcd"}),
            ("polar:32,12", {"list_size": 16}),
        ):
            code = gcd.code(spec)
            words = code.encode(list(itertools.product((0, 1), repeat=code.k)))
            llrs = noisy_frames(code, 200, 2).llrs
            scores = llrs.astype(float) @ words.T
            exact = np.stack(
                [
                    logsumexp(scores[:, column == 1], axis=1)
                    - logsumexp(scores[:, column == 0], axis=1)
                    for column in words.T
                ],
                axis=1,
            )
            result = gcd.decoder(code, soft_output=True, **options).decode(llrs)
            distance = np.abs(np.tanh(result.soft_bits / 2) - np.tanh(exact / 2)).mean() / 2
            self.assertLess(distance, 1e-5 if "esd" in options.values() else 0.005, spec)
            # Probabilities near 0 and 1 hide an LLR's size, so large ones are compared too.
            large = np.abs(exact) > 8
            self.assertGreater(large.sum(), 100)
            self.assertLess(
                np.abs(result.soft_bits / exact - 1)[large].mean(),
                1e-4 if "esd" in options.values() else 0.2,
                spec,
            )
            best = np.exp(scores.max(axis=1) - logsumexp(scores, axis=1))
            self.assertLess(np.abs(result.confidence - best).mean(), 0.02, spec)
            flipped = gcd.decoder(code, soft_output=True, positive_means=0, **options).decode(-llrs)
            np.testing.assert_allclose(flipped.soft_bits, -result.soft_bits, atol=1e-4)

    def test_soft_bits_of_a_clean_frame_are_surer_than_its_input(self):
        for spec, size in itertools.product(
            ("ebch:16,11", "rm:16,5", "polar:64,32", "nr-uci:60,25"), (30, 100, 1e3, 1e6)
        ):
            signs = 2.0 * noisy_frames(gcd.code(spec), 5, 0).codewords - 1
            soft_bits = gcd.decoder(spec, soft_output=True).decode(size * signs).soft_bits
            self.assertTrue(
                np.isfinite(soft_bits).all() and (soft_bits * signs >= size).all(), spec
            )

    def test_a_polar_frame_loses_no_more_than_is_tolerated(self):
        for spec, ebn0, frames in (
            ("polar:1024,512,crc=crc11", 2, 1500),
            ("polar:128,96,crc=crc11", 4, 6000),
            ("polar:256,64", 2.5, 4000),
            ("nr-uci:1200,800", 3, 600),
        ):
            code = gcd.code(spec)
            sent = noisy_frames(code, frames, ebn0)
            best = wrong_frames(code, sent, precision="float32").mean()
            for loss in (0.01, 0.1):
                self.assertLessEqual(
                    wrong_frames(code, sent, tolerated_loss=loss).mean() - best, loss, spec
                )
            self.assertEqual(gcd.decoder(code, tolerated_loss=0.1).options["tolerated_loss"], 0.1)

    def test_min_confidence_detects_errors_without_a_crc(self):
        for spec, options in (("golay:24,12", {}), ("polar:64,24,crc=crc6", {"crc_mode": "fold"})):
            code = gcd.code(spec)
            sent = noisy_frames(code, 2000, 1.5)
            result = gcd.decoder(code, min_confidence=0.95, **options).decode(sent.llrs)
            wrong = (result.bits != sent.payloads).any(axis=1)
            self.assertSame(result.ok, result.confidence >= 0.95)
            self.assertTrue(
                result.ok.mean() > 0.4 and wrong[result.ok].mean() < 0.015 < wrong.mean() / 4
            )

    def test_noise_passes_the_crc_as_often_as_the_list_allows(self):
        noise = np.random.default_rng(4).standard_normal((60_000, 108))
        self.assertAlmostEqual(
            gcd.decoder("nr-uci:108,32").decode(noise).ok.mean() / (8 / 2**11), 1, delta=0.25
        )
