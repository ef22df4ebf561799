# SPDX-License-Identifier: GPL-3.0-or-later
"""LDPC codes against plain sum-product, which is given true LLRs where our decoder is not."""
import numpy as np

from channels import awgn, erasing, fading, flipping, with_pilots
from ldpc_model import assert_loses_no_more
from support import TestCase


def random_checks(n, rows, degrees):
    """Columns of these degrees in turn, each in the emptiest rows that close no 4-cycle."""
    source = np.random.default_rng(1)
    checks, have_met = np.zeros((rows, n), np.uint8), np.zeros((rows, rows), bool)
    filled = np.zeros(rows)
    for column, degree in enumerate(np.resize(degrees, n)):
        chosen = []
        for _ in range(degree):
            costs = filled + source.random(rows) + n * have_met[chosen].any(axis=0)
            costs[chosen] = np.inf
            chosen.append(costs.argmin())
        checks[chosen, column], have_met[np.ix_(chosen, chosen)] = 1, True
        filled[chosen] += 1
    return checks


def repeat_accumulate(k, rows, copies):
    accumulator = np.eye(rows, dtype=np.uint8) + np.eye(rows, k=-1, dtype=np.uint8)
    return np.c_[random_checks(k, rows, copies), accumulator]


def hard(words, rate, source, errors):
    return (2.0 * flipping(words, source, errors) - 1) * np.log(words.shape[1] / errors - 1)


def in_bytes(words, rate, source, ebn0):
    return np.clip(np.rint(4 * awgn(words, rate, source, ebn0)), -127, 127) / 4


class qa_sum_product(TestCase):
    def test_repeat_accumulate_codes(self):
        assert_loses_no_more(self, repeat_accumulate(130, 260, 4), 300, awgn, 1.7)
        assert_loses_no_more(self, repeat_accumulate(100, 700, 7), 150, awgn, 1.2)

    def test_a_punctured_irregular_code(self):
        checks = repeat_accumulate(250, 600, [10] * 40 + [4] * 210)
        assert_loses_no_more(self, checks, 150, awgn, 0.7, unsent=40)

    def test_long_checks_at_a_high_rate(self):
        assert_loses_no_more(self, random_checks(3600, 200, [4]), 60, hard, 13)

    def test_many_checks_on_each_bit(self):
        line = [0, 18, 24, 46, 50, 67, 103, 112, 115, 126, 128, 159, 166, 167, 186, 196, 201]
        plane = np.array([np.roll(np.isin(range(273), line), turn) for turn in range(273)])
        assert_loses_no_more(self, plane, 300, hard, 13, max_queries=100)

    def test_short_codes_on_hard_input(self):
        assert_loses_no_more(self, random_checks(204, 102, [3]), 150, hard, 15)
        assert_loses_no_more(self, random_checks(340, 90, [3]), 100, hard, 10, max_queries=1000)

    def test_other_channels(self):
        checks = repeat_accumulate(120, 840, 7)
        for channel in (
            (fading, 1.4),
            (in_bytes, 1),
            (hard, 245),
            (erasing, 2.6, 0.3),
            (with_pilots, -0.6, 0.05, 1e6),
            (with_pilots, -0.6, 0.05, np.inf),
        ):
            with self.subTest(channel):
                assert_loses_no_more(self, checks, 120, *channel)
