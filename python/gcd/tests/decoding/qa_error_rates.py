# SPDX-License-Identifier: GPL-3.0-or-later
"""Statistical claims, on seeded noise."""
import itertools

import numpy as np
from gnuradio import gcd
from gnuradio.gcd.cli.analysis import truncation
from gnuradio.gcd._internal.snr import noise_variance, noisy_frames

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

    def test_noise_passes_the_crc_as_often_as_the_list_allows(self):
        noise = np.random.default_rng(4).standard_normal((60_000, 108))
        self.assertAlmostEqual(
            gcd.decoder("nr-uci:108,32", min_evidence="off").decode(noise).ok.mean()
            / (8 / 2**11),
            1,
            delta=0.25,
        )
