# SPDX-License-Identifier: GPL-3.0-or-later
"""Steps, limits, signs, lists, soft output and kinds of input, drawn together.

Short codes are checked against brute force, and all against a few laws.
"""
import itertools
import math
import os
import warnings

import numpy as np
from gnuradio import gcd
from scipy.stats import binom

import draws
from draws import KINDS, choose, draw_chain, draw_frames, draw_options, inverting, spec_of
from evidence_model import SOFT_NOISES, checks_of, default_limit, log2_rank, noise, share_within
from support import TestCase

# GCD_PROPERTY_DRAWS=20000 is the long form.
DRAWS = int(os.environ.get("GCD_PROPERTY_DRAWS", 250))
CERTAINTY = 1e30
CLOSE = {"rtol": 1e-4, "atol": 1e-3}


def values_of(llrs):
    return np.clip(np.nan_to_num(llrs.astype(float)), -CERTAINTY, CERTAINTY)


def weights(soft, words):
    """[frame][word]: the magnitudes that each word contradicts."""
    return np.maximum(soft, 0) @ (1.0 - words).T + np.maximum(-soft, 0) @ words.T


def upright(soft, result):
    return soft if result.inverted is None else np.where(result.inverted[:, None], -soft, soft)


def searches_whole_code(code, options):
    """Whether no CRC is left to choose from a list after the search."""
    if code.is_polar:
        return options["algorithm"] == "osd" and "outer_crc" not in code.spec
    return code.crc_length == 0 or options["crc_mode"] == "fold"


def is_folded(code, options):
    return options["crc_mode"] == "fold" or (options["algorithm"] == "osd" and code.is_polar)


class qa_property_laws(TestCase):
    def each_draw(self, check, families, frames=24):
        for seed in range(DRAWS):
            source = np.random.default_rng(seed)
            parts, kind = draw_chain(source, choose(source, *families)), choose(source, *KINDS)
            code = gcd.code(spec_of(parts))
            options = draw_options(source, code)
            sent, llrs = draw_frames(source, code, frames, kind)
            with self.subTest(seed=seed, code=code.spec, kind=kind, **options):
                with warnings.catch_warnings():
                    # Puncturing may confuse payloads that only an outer CRC tells apart.
                    warnings.filterwarnings("ignore", ".*not one to one")
                    check(source, parts, code, options, sent, llrs)

    def check_status(self, code, soft, result, either_sign):
        """Each figure follows from the codeword and the input, by its definition."""
        agreement = upright(soft, result) * (2.0 * result.codewords - 1)
        np.testing.assert_allclose(result.metric, np.maximum(-agreement, 0).sum(axis=1), **CLOSE)
        self.assertSame(result.corrected, (agreement < 0).sum(axis=1))
        ok = result.ok
        evidence = [checks_of(code) - either_sign - log2_rank(each) for each in agreement[ok]]
        np.testing.assert_allclose(result.evidence[ok], evidence, atol=1.5)
        self.assertSame(code.encode(result.bits[ok]), result.codewords[ok])

    def check_soft_output(self, result, all_weights, is_exact):
        self.assertFalse(np.isnan(result.soft_bits).any())
        self.assertTrue(((result.confidence >= 0) & (result.confidence <= 1 + 1e-6)).all())
        lightest = all_weights.min(axis=1, keepdims=True)
        posterior = 1 / np.exp(lightest - all_weights).sum(axis=1)
        if is_exact:
            np.testing.assert_allclose(result.confidence, posterior, **CLOSE)
        # A frame that arrives flawless and far from every rival leaves no doubt.
        plain = result.ok & (result.metric == 0) & (posterior > 1 - 1e-9) & (result.evidence > 20)
        self.assertTrue((result.confidence[plain] > 0.999).all())

    def check_list(self, code, soft, found, all_weights, is_complete):
        filled = np.isfinite(found.metrics)
        agreement = soft[:, None] * (2.0 * found.codewords - 1)
        metrics = np.maximum(-agreement, 0).sum(axis=2)
        # A word that contradicts a certainty is impossible, however many copies say so.
        capped = (np.minimum(each[filled], CERTAINTY) for each in (found.metrics, metrics))
        np.testing.assert_allclose(*capped, **CLOSE)
        self.assertSame(np.sort(found.metrics), found.metrics)
        self.assertSame(code.encode(found.bits[found.ok]), found.codewords[found.ok])
        if is_complete:
            lightest = np.sort(all_weights)[:, : metrics.shape[1]]
            possible = lightest < CERTAINTY / 2
            found_metrics = found.metrics[:, : lightest.shape[1]]
            np.testing.assert_allclose(found_metrics[possible], lightest[possible], **CLOSE)

    def check_against_brute_force(self, source, parts, code, options, sent, llrs):
        llrs = inverting(source, llrs, options)
        soft = values_of(llrs)
        words = code.encode(list(itertools.product((0, 1), repeat=code.k)))
        signed_words = np.r_[words, 1 - words] if options["either_sign"] else words
        all_weights = weights(soft, signed_words)
        decoder = gcd.decoder(code, **options)
        result = decoder.decode(llrs)
        self.check_status(code, soft, result, options["either_sign"])
        self.assertSame(decoder.decode_bits(llrs), result.bits)

        is_whole = searches_whole_code(code, options)
        likeliest = result.exact | is_whole
        np.testing.assert_allclose(
            result.metric[likeliest], all_weights.min(axis=1)[likeliest], **CLOSE
        )
        if options["soft_output"]:
            is_exact = is_whole and decoder.options["algorithm"] == "esd"
            self.check_soft_output(result, all_weights, is_exact)
        soft = upright(soft, result)
        self.check_list(code, soft, decoder.decode_list(llrs), weights(soft, words), is_whole)

    def test_short_codes_agree_with_brute_force(self):
        self.each_draw(self.check_against_brute_force, [draws.short_family])

    def check_limits(self, source, parts, code, options, sent, llrs):
        llrs = inverting(source, llrs, options)
        options = {**options, "min_evidence": "off"}
        free = gcd.decoder(code, **options).decode(llrs)
        # A limit near the middle of its figure drops some frames and keeps others.
        limits = {"max_corrected": int(np.median(free.corrected))}
        if not (is_folded(code, options) and code.crc_length):  # there these two decide alone
            limits["min_evidence"] = max(np.median(free.evidence), -1000) - 0.01
            if options["soft_output"]:
                limits["min_confidence"] = 0.8
        names = source.permutation(list(limits))[: source.integers(1, 3)]
        limits = {str(name): limits[name] for name in names}
        expected = (
            free.ok
            & (free.corrected <= limits.get("max_corrected", code.n))
            & (free.evidence >= limits.get("min_evidence", -np.inf))
        )
        clear = np.ones(len(llrs), bool)
        if "min_confidence" in limits:
            expected &= free.confidence >= 0.8
            clear = np.abs(free.confidence - 0.8) > 0.02  # a shorter search estimates more
        limited = gcd.decoder(code, **{**options, **limits}).decode(llrs)
        self.assertSame(limited.ok[clear], expected[clear])
        self.assertSame(limited.bits[limited.ok], free.bits[limited.ok])
        if options["soft_output"]:
            self.assertFalse(np.isnan(limited.soft_bits).any())

    def test_a_limit_only_filters(self):
        self.each_draw(self.check_limits, [draws.short_family, draws.long_family])

    def check_default_limit(self, source, parts, code, options, sent, llrs):
        llrs = inverting(source, llrs, options)
        decoder = gcd.decoder(code, **options)
        result = decoder.decode(llrs)
        free = gcd.decoder(code, **options, min_evidence="off").decode(llrs)
        self.assertSame(result.bits, free.bits)
        is_enough = free.evidence >= default_limit(code)
        self.assertSame(result.ok[is_enough], free.ok[is_enough])
        sizes = np.abs(values_of(llrs))
        is_soft = np.array([len(set(each) - {0, CERTAINTY}) > 1 for each in sizes])
        self.assertFalse((result.ok & ~is_enough & is_soft & (result.corrected > 0)).any())
        # Soft output asks for true LLRs, and ties may fall either way once values are rounded.
        for scale in (2.0**-40, 2.0**30, source.uniform(0.01, 100)):
            scaled = decoder.decode(llrs * np.float32(scale))
            same = (scaled.codewords == result.codewords).all(axis=1) & result.ok & scaled.ok
            np.testing.assert_allclose(scaled.evidence[same], result.evidence[same], atol=0.01)
            if math.log2(scale).is_integer() and not options["soft_output"]:
                self.assertSame(scaled.ok, result.ok)

    def test_the_default_limit_only_marks_and_needs_no_scale(self):
        self.each_draw(self.check_default_limit, [draws.short_family, draws.long_family])

    def test_noise_stays_within_the_default_limit(self):
        totals = {kind: np.zeros(2) for kind in (*SOFT_NOISES, "hard")}

        def check(source, parts, code, options, sent, llrs):
            decoder = gcd.decoder(code, **options)
            for kind in (choose(source, *SOFT_NOISES), choose(source, *SOFT_NOISES[:2], "hard")):
                values = noise(source, kind, (300, code.n)) * 10 ** source.uniform(-3, 3)
                share = 2 ** -default_limit(code)
                if kind == "hard" and checks_of(code) <= 32:
                    radius = ((code.minimum_distance() or 1) - 1) // 2
                    share += share_within(code, radius) * (1 + options["either_sign"])
                with warnings.catch_warnings():
                    warnings.simplefilter("ignore", gcd.PerformanceWarning)
                    passed = decoder.decode(values).ok.sum()
                self.assertLessEqual(passed, binom.isf(1e-6, 300, min(1.1 * share, 1)), kind)
                totals[kind] += passed, 300 * min(share, 1)

        self.each_draw(check, [draws.short_family, draws.long_family], frames=1)
        for kind, (passed, allowed) in totals.items():
            self.assertTrue(
                allowed / 10 < passed < 1.05 * allowed + 3 * allowed**0.5, (kind, passed)
            )

    def other_ways_to(self, source, parts):
        """Specs of the same codewords, but for an offset."""
        at = source.integers(1, len(parts) + 1)
        yield spec_of(parts[:at] + ["whitening=ccsds"] + parts[at:])
        name, _, value = parts[-1].partition("=")
        if name in ("shorten", "puncture") and "/" in value:
            falling = sorted(map(int, value.split("/")), reverse=True)
            yield spec_of(parts[:-1] + [f"{name}={position}" for position in falling])

    def check_equal_codes(self, source, parts, code, options, sent, llrs):
        options = {**options, "either_sign": False}
        expected = gcd.decoder(code, **options).decode(llrs)
        for spec in self.other_ways_to(source, parts):
            other = gcd.code(spec)
            offset = code.encode(np.zeros(code.k, int)) ^ other.encode(np.zeros(code.k, int))
            found = gcd.decoder(other, **options).decode(np.where(offset, -llrs, llrs))
            # Of two codewords that tie, either may come first.
            same = (found.codewords ^ offset == expected.codewords).all(axis=1)
            np.testing.assert_allclose(found.metric, expected.metric, **CLOSE)
            self.assertSame(found.ok[same], expected.ok[same])
            np.testing.assert_allclose(found.evidence[same], expected.evidence[same], **CLOSE)
            if options["soft_output"]:
                np.testing.assert_allclose(found.confidence, expected.confidence, **CLOSE)

    def test_equal_codes_give_equal_results(self):
        self.each_draw(self.check_equal_codes, [draws.short_family, draws.long_family])

    def test_knowing_more_loses_no_frames(self):
        totals = np.zeros(2, int)

        def check(source, parts, code, options, sent, llrs):
            known = source.random(llrs.shape) < 0.05
            known[:, 0] = True
            told = np.where(known, np.where(sent.codewords, np.inf, -np.inf), llrs)
            # The limit also drops frames, but none that is right and more certain than before.
            decoder = gcd.decoder(code, **options, min_evidence=choose(source, None, 2))
            before, after = (
                result.ok & (result.bits == sent.payloads).all(axis=1)
                for result in map(decoder.decode, (llrs, told))
            )
            lost, won = (before & ~after).sum(), (after & ~before).sum()
            self.assertLessEqual(lost - won, 3.5 * math.sqrt(lost + won))
            totals[:] += lost, won

        self.each_draw(check, [draws.short_family, draws.long_family], frames=64)
        self.assertLess(10 * totals[0], totals[1])
