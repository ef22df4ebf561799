# SPDX-License-Identifier: GPL-3.0-or-later
"""auto where guessing is long, against the plain searches; and exact soft output."""
import itertools
import re
import sys

import numpy as np
from gnuradio import gcd
from scipy.special import logsumexp, ndtr, ndtri

from channels import awgn, erasing, fading, send, with_pilots
from support import SOURCE, TestCase, all_codewords

CHANNELS = ((awgn, 0), (fading, 2), (erasing, 2, 0.2), (with_pilots, 0, 0.2, 1e30))


def tilted(code, frames, ebn0, tilt, source):
    """True LLRs, positive where they are right, with the density times exp(tilt * their soft
    weight). Each frame counts by the second result."""
    mean = 4 * code.rate * 10 ** (ebn0 / 10)
    spread, shape = (2 * mean) ** 0.5, (frames, code.n)
    shifted = mean - tilt * spread**2
    right, tail = ndtr(mean / spread), ndtr(-shifted / spread)
    wrong = np.exp((tilt * spread) ** 2 / 2 - tilt * mean) * tail
    is_wrong, uniform = source.random(shape) < wrong / (right + wrong), source.random(shape)
    deviation = spread * ndtri(uniform * np.where(is_wrong, tail, right))
    llrs = np.where(is_wrong, shifted + deviation, mean - deviation)
    return llrs, (right + wrong) ** code.n * np.exp(-tilt * np.maximum(-llrs, 0).sum(axis=1))


class qa_long_searches(TestCase):
    def test_the_default_has_no_error_floor_of_its_own(self):
        code, source = gcd.code("ebch:128,64"), np.random.default_rng(1)
        agreement, counts = tilted(code, 200_000, 4.3, 0.38, source)
        words = code.encode(source.integers(0, 2, (len(counts), code.k)))
        result = gcd.decoder(code, threads=2).decode(agreement * (2.0 * words - 1))
        wrong = (result.codewords != words).any(axis=1)
        heavier = wrong & (result.metric > np.maximum(-agreement, 0).sum(axis=1))
        self.assertTrue(2e-9 < (counts * wrong).mean() < 3e-8)
        self.assertLess(counts[heavier].sum(), counts[wrong].sum() / 2)

    def test_proofs_and_lists_are_those_of_trying_every_codeword(self):
        specs = ("random:40,17", "random:70,18", "bch:63,18", "random:150,16", "random:300,17")
        for spec, channel, size in itertools.product(specs, CHANNELS, (1, 5)):
            code = gcd.code(spec)
            llrs = send(code, 8, *channel).llrs
            expected = gcd.decoder(code, algorithm="esd", list_size=size).decode_list(llrs)
            for kernels in gcd.available_kernels():
                with self.subTest(spec, channel=channel, size=size, kernels=kernels):
                    decoder = gcd.decoder(code, max_queries=0, list_size=size, kernels=kernels)
                    np.testing.assert_allclose(
                        decoder.decode_list(llrs).metrics, expected.metrics, rtol=1e-5
                    )
                    self.assertTrue(decoder.decode(llrs).exact.all())

    def test_the_default_is_exact_only_when_it_is_and_loses_next_to_nothing(self):
        for spec, channel in (
            ("ebch:128,64", (awgn, 1.5)),
            ("rm:128,64", (awgn, 1.5)),
            ("ebch:128,64", (fading, 3)),
        ):
            code = gcd.code(spec)
            sent = send(code, 600, *channel)
            found, proven = gcd.decoder(code).decode(sent.llrs), gcd.decoder(
                code, max_queries=0
            ).decode(sent.llrs[:150])
            exact = found.exact[:150]
            self.assertTrue(0.05 < exact.mean() < 1)
            np.testing.assert_allclose(found.metric[:150][exact], proven.metric[exact], rtol=1e-5)
            sent_metric = (np.abs(sent.llrs) * ((sent.llrs > 0) != sent.codewords)).sum(axis=1)
            wrong = (found.bits != sent.payloads).any(axis=1)
            self.assertGreater(wrong.sum(), 10)
            self.assertLessEqual((found.metric > sent_metric + 1e-3).sum(), 0.1 * wrong.sum() + 1)
            for scale in (2**-20, 2**20):
                self.assertSame(gcd.decoder(code).decode_bits(scale * sent.llrs), found.bits)

    def test_truncations_shorten_the_search_and_keep_their_word(self):
        code = gcd.code("ebch:128,64")
        sent = send(code, 1000, awgn, 1.5)
        whole = gcd.decoder(code).decode(sent.llrs)
        errors = (whole.bits != sent.payloads).any(axis=1).sum()
        for options, more in (
            ("stop_margin=auto", 8),
            ("tolerated_loss=0.02", 20),
            ("max_queries=100", 150),
            ("max_soft_weight=12", 150),
        ):
            found = gcd.decoder(code, options=options).decode(sent.llrs)
            self.assertLess(found.queries.sum(), whole.queries.sum(), options)
            self.assertLess((found.bits != sent.payloads).any(axis=1).sum(), errors + more, options)
        self.assertLessEqual(
            gcd.decoder(code, max_queries=100).decode(sent.llrs).queries.max(), 100
        )

    def test_confidence_is_calibrated_on_mid_rate_codes(self):
        for spec, options in (
            ("ebch:128,64", ""),
            ("ebch:128,64", "max_queries=80"),
            ("bch:63,36", ""),
        ):
            code = gcd.code(spec)
            sent = send(code, 1200, awgn, 1)
            result = gcd.decoder(code, options=options, soft_output=True).decode(sent.llrs)
            errors = (result.bits != sent.payloads).any(axis=1).sum()
            self.assertAlmostEqual(
                (1 - result.confidence).sum() / errors, 1, delta=0.2, msg=spec + options
            )

    def test_soft_output_is_exact_where_the_code_or_its_dual_is_small(self):
        for spec, scale in itertools.product(
            (
                "rm:8,8",
                "rm:16,15",
                "ebch:16,11",
                "golay:24,12",
                "random:50,7",
                "crc:20,12,poly=crc8,xorout=7",
            ),
            (1, 3, 40),
        ):
            code = gcd.code(spec)
            llrs = scale * send(code, 20, erasing, 2, 0.1).llrs
            words = all_codewords(code)[1]
            scores = llrs.astype(float) @ (words - 0.5).T
            expected = [
                logsumexp(scores[:, bit == 1], axis=1) - logsumexp(scores[:, bit == 0], axis=1)
                for bit in words.T
            ]
            for kernels, sign in zip(gcd.available_kernels(), itertools.cycle((1, -1))):
                with self.subTest(spec, scale=scale, kernels=kernels):
                    decoder = gcd.decoder(
                        code, soft_output=True, kernels=kernels, positive_means=int(sign > 0)
                    )
                    result = decoder.decode(sign * llrs)
                    # Beyond a float's range, rivals that are e^-12 as likely are estimated.
                    close = np.abs(np.transpose(expected)) < (60 if scale < 40 else 10)
                    np.testing.assert_allclose(
                        sign * result.soft_bits[close],
                        np.transpose(expected)[close],
                        atol=2e-3 if scale < 40 else 0.1,
                    )
                    np.testing.assert_allclose(
                        result.confidence,
                        np.exp(scores.max(axis=1) - logsumexp(scores, axis=1)),
                        atol=1e-3,
                    )

    def test_the_product_code_example_converges(self):
        output = self.call(sys.executable, SOURCE / "examples/product_code.py", "--frames", 500)
        self.assertLess(float(re.match(r"FER (\S+),", output)[1]), 0.03)
