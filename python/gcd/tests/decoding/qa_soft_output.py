# SPDX-License-Identifier: GPL-3.0-or-later
"""Confidences and soft bits, against the errors that happen and against brute force."""
import itertools

import numpy as np
from gnuradio import gcd
from gnuradio.gcd.simulation import Experiment, simulate
from gnuradio.gcd._internal.snr import noisy_frames
from scipy.special import logsumexp

from support import TestCase


class qa_soft_output(TestCase):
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

    def test_each_codeword_counts_once_however_few_the_lanes(self):
        for spec, bits, is_hard in itertools.product(
            ("random:70,12", "random:40,12"), (0, 1, 6), (False, True)
        ):
            code = gcd.code(spec)
            words = code.encode(list(itertools.product((0, 1), repeat=code.k)))
            llrs = noisy_frames(code, 100, 2).llrs
            if is_hard:
                llrs = np.sign(llrs) * np.float32(1.5)
            scores = llrs.astype(float) @ words.T
            best = np.exp(scores.max(axis=1) - logsumexp(scores, axis=1))
            result = gcd.decoder(code, soft_output=True, parallel_bits=bits).decode(llrs)
            self.assertLess(np.abs(result.confidence - best).mean(), 0.02, (spec, bits, is_hard))

    def test_soft_bits_of_a_clean_frame_are_surer_than_its_input(self):
        for spec, size in itertools.product(
            ("ebch:16,11", "rm:16,5", "polar:64,32", "nr-uci:60,25"), (30, 100, 1e3, 1e6)
        ):
            signs = 2.0 * noisy_frames(gcd.code(spec), 5, 0).codewords - 1
            soft_bits = gcd.decoder(spec, soft_output=True).decode(size * signs).soft_bits
            self.assertTrue(
                np.isfinite(soft_bits).all() and (soft_bits * signs >= size).all(), spec
            )

    def test_min_confidence_detects_errors_without_a_crc(self):
        for spec, options in (("golay:24,12", {}), ("polar:64,24,crc=crc6", {"crc_mode": "fold"})):
            code = gcd.code(spec)
            sent = noisy_frames(code, 2000, 1.5)
            result = gcd.decoder(code, min_confidence=0.95, min_evidence="off", **options).decode(
                sent.llrs
            )
            wrong = (result.bits != sent.payloads).any(axis=1)
            self.assertSame(result.ok, result.confidence >= 0.95)
            self.assertTrue(
                result.ok.mean() > 0.4 and wrong[result.ok].mean() < 0.015 < wrong.mean() / 4
            )
