# SPDX-License-Identifier: GPL-3.0-or-later
"""The paper's analysis: the distributions behind its truncations, and its time steps."""
import numpy as np
from gnuradio import gcd
from gnuradio.gcd.cli.analysis import latency, truncation
from gnuradio.gcd.cli.experiments.polar import PAPER_TIME_STEPS
from gnuradio.gcd._internal.snr import noise_variance

from support import TestCase


class qa_analysis(TestCase):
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
