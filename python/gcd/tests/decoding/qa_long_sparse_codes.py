# SPDX-License-Identifier: GPL-3.0-or-later
"""LDPC codes that are too long to guess, and searches that end in noise."""

import numpy as np
from gnuradio import gcd
from gnuradio.gcd._internal.snr import noisy_frames

from channels import flipping
from support import TestCase

# Quasi-cyclic, with three checks on each bit. No two bits share two checks.
SHIFTS = np.array([[0, 0, 0, 0, 0, 0], [0, 11, 37, 70, 118, 149], [0, 53, 29, 141, 88, 102]])
N = 1008
CHECKS = ((SHIFTS[:, None] + np.arange(168)[:, None]) % 168 + 168 * np.arange(6)).reshape(-1, 6)
H = np.zeros((len(CHECKS), N), np.uint8)
np.put_along_axis(H, CHECKS, 1, axis=1)
CODE = gcd.code_from_parity_check(H)


def plain_min_sum(llrs):
    beliefs, messages = -llrs, np.zeros((len(llrs), *CHECKS.shape), np.float32)
    for layer in [slice(at * N // 6, (at + 1) * N // 6) for at in range(3)] * 30:
        asked = beliefs[:, CHECKS[layer]] - messages[:, layer]
        least = np.sort(abs(asked), axis=2)
        signs = np.where(asked < 0, -1, 1)
        others = np.where(abs(asked) == least[..., :1], least[..., 1:2], least[..., :1])
        messages[:, layer] = 0.8 * others * signs * signs.prod(axis=2, keepdims=True)
        beliefs[:, CHECKS[layer]] = asked + messages[:, layer]
    return beliefs < 0


def wrong(found, sent):
    return (found != sent).any(axis=-1)


def decoded(code, llrs, **options):
    return gcd.decoder(code, **options).decode(llrs)


class qa_long_sparse_codes(TestCase):
    def test_it_loses_under_half_the_frames_that_min_sum_does(self):
        sent = noisy_frames(CODE, 300, 1.7)
        result = decoded(CODE, sent.llrs)
        lost = wrong(plain_min_sum(sent.llrs), sent.codewords).sum()
        self.assertGreater(lost, 15)
        self.assertLess(wrong(result.bits, sent.payloads).sum(), lost / 2)
        self.assertSame(CODE.encode(result.bits), result.codewords)
        contradicted = (sent.llrs > 0) != result.codewords
        np.testing.assert_allclose(result.metric, (abs(sent.llrs) * contradicted).sum(1), 1e-4)
        self.assertFalse(result.exact.any())

    def test_kernels_scale_sign_and_batches_do_not_matter(self):
        llrs = noisy_frames(CODE, 37, 1.8).llrs
        expected = decoded(CODE, llrs).bits
        for kernels in gcd.available_kernels():
            self.assertSame(decoded(CODE, llrs, kernels=kernels).bits, expected)
        self.assertSame(decoded(CODE, llrs * 2.0**-40).bits, expected)
        self.assertSame(decoded(CODE, -llrs, positive_means=0).bits, expected)
        self.assertSame([decoded(CODE, each).bits for each in llrs], expected)

    def test_steps_keep_the_sparse_checks(self):
        for code in (
            CODE.puncture(range(0, N, 25)).puncture([1, 2]),
            CODE.shorten(range(7, N, 20)).with_whitening("pn9"),
            CODE.with_crc("crc16"),
        ):
            sent = noisy_frames(code, 60, 3)
            result = gcd.decoder(code).decode(sent.llrs)
            self.assertSame(result.bits, sent.payloads)
            self.assertTrue(result.ok.all())

    def test_a_frame_does_not_depend_on_those_in_its_lane_before(self):
        llrs = np.vstack([noisy_frames(CODE, 50, ebn0).llrs for ebn0 in (1, 1.5, 2, 9)])
        llrs[::10] *= np.resize([np.nan, np.inf, 0, 1e-30, 1e-42, 1e28, 1e30], (20, 1))
        order = np.random.default_rng(1).permutation(len(llrs))
        decoder = gcd.decoder(CODE, max_queries=1)
        expected = [decoder.decode(each).codewords for each in llrs[order]]
        self.assertFalse((np.array(expected)[:, CHECKS].sum(axis=2) % 2).any())
        for kernels in gcd.available_kernels():
            found = decoded(CODE, llrs, kernels=kernels, max_queries=1).codewords
            self.assertSame(found[order], expected)

    def test_a_folded_crc_keeps_the_sparse_checks(self):
        code = CODE.with_crc("crc16")
        sent = noisy_frames(code, 60, 2.5)
        result = decoded(code, sent.llrs, crc_mode="fold")
        self.assertSame(result.bits, sent.payloads)
        self.assertTrue(result.ok.all() and (result.queries == 1).all())

    def test_a_folded_crc_mends_a_word_that_satisfies_the_sparse_checks(self):
        twins = gcd.code_from_parity_check(np.c_[H, H[:, -10:]]).with_crc("crc16")
        sent = noisy_frames(twins, 60, 2.5)
        self.assertGreater(
            wrong(decoded(twins, sent.llrs, list_size=1).bits, sent.payloads).sum(), 5
        )
        self.assertSame(decoded(twins, sent.llrs, crc_mode="fold").bits, sent.payloads)

    def test_a_short_code_lists_the_word_that_beliefs_find(self):
        code = gcd.code("h:/usr/share/gnuradio/fec/ldpc/n_0300_k_0152_gap_03.alist")
        sent = noisy_frames(code, 20, 0)
        words = flipping(sent.codewords, np.random.default_rng(1), 12)
        listed = gcd.decoder(code, input="bits", list_size=3, max_queries=100).decode_list(words)
        self.assertSame(listed.bits[:, 0], sent.payloads)
        self.assertSame([len(np.unique(each, axis=0)) for each in listed.bits], [3] * 20)

    def test_hard_input_erasures_and_certainties(self):
        source, sent = np.random.default_rng(1), noisy_frames(CODE, 40, 3)
        for errors in (1, 2, 30):
            flips = source.random(sent.codewords.shape).argsort(axis=1) < errors
            result = gcd.decoder(CODE, input="bits").decode(sent.codewords ^ flips)
            self.assertSame(result.bits, sent.payloads)
        llrs, kind = sent.llrs.copy(), source.integers(0, 10, sent.llrs.shape)
        llrs[kind == 0] = np.nan
        llrs[kind == 1] = np.where(sent.codewords, np.inf, -np.inf)[kind == 1]
        self.assertSame(gcd.decoder(CODE).decode(llrs).bits, sent.payloads)
        self.assertFalse(gcd.decoder(CODE).decode(np.zeros(N)).ok)

    def test_limits_and_confidence_tell_the_wrong_frames(self):
        sent = noisy_frames(CODE, 60, 1.2)
        result = decoded(CODE, sent.llrs, soft_output=True)
        is_wrong = wrong(result.bits, sent.payloads)
        self.assertTrue(5 < is_wrong.sum() < 55)
        self.assertLess(result.confidence[is_wrong].max(), 0.5)
        self.assertGreater(np.median(result.confidence[~is_wrong]), 0.99)
        limited = gcd.decoder(CODE, min_evidence=0).decode(sent.llrs)
        self.assertSame(limited.ok, result.evidence >= 0)

    def test_confidence_counts_a_close_neighbour(self):
        twins = gcd.code_from_parity_check(np.c_[H, H[:, 0]])  # so two bits make a codeword
        sent = noisy_frames(twins, 200, 2.5)
        result = gcd.decoder(twins, soft_output=True).decode(sent.llrs)
        lead = ((2.0 * result.codewords - 1) * sent.llrs)[:, [0, N]].sum(axis=1)
        close = abs(lead) < 2
        self.assertGreater(close.sum(), 10)
        # The search for neighbours is short, and may miss one.
        error = abs(result.confidence - 1 / (1 + np.exp(-lead)))[close]
        self.assertGreater((error < 0.001).mean(), 0.9)

    def test_a_list_starts_with_the_word_that_was_sent(self):
        sent = noisy_frames(CODE, 5, 3)
        listed = gcd.decoder(CODE, list_size=3, max_queries=100).decode_list(sent.llrs)
        self.assertSame(listed.bits[:, 0], sent.payloads)
        self.assertTrue((np.diff(listed.metrics) > 0).all())

    def test_a_search_that_ends_in_noise_is_not_ok(self):
        dense = gcd.code_from_generator(CODE.generator_matrix())
        decoder = gcd.decoder(dense, max_queries=200)
        for scale in (1, 0.01):
            self.assertTrue(decoder.decode(scale * noisy_frames(dense, 5, 9).llrs).ok.all())
            sent = noisy_frames(dense, 5, 2)
            result = decoder.decode(scale * sent.llrs)
            self.assertSame(result.ok, (result.bits == sent.payloads).all(axis=1))
            self.assertFalse(result.ok.all())

    def test_strict_fails_on_such_a_search(self):
        code = gcd.code("random:512,256")
        noisy_frames(code, 3, 2).llrs.tofile(self.folder / "in.f32")
        command = ("gr_gcd", "decode", code.spec, "-i", "in.f32", "--max-queries", 200)
        self.finish(self.start(*command))
        _, errors = self.finish(self.start(*command, "--strict"), 1)
        self.assertIn("of 3 frames are not ok", str(errors))
