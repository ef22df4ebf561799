# SPDX-License-Identifier: GPL-3.0-or-later
"""Hard decisions and coarse soft values, on default settings."""
import itertools

import numpy as np
from gnuradio import gcd

from channels import awgn, flipping, send
from support import TestCase, all_codewords


def bare(spec):
    """The same code with its columns shuffled, and nothing known of it."""
    checks = gcd.code(spec).parity_check_matrix()
    return gcd.code_from_parity_check(np.random.default_rng(1).permutation(checks, axis=1))


class qa_hard_decisions(TestCase):
    def assertCorrects(self, code, radius, frames=60, **options):
        """Random patterns up to the radius, and bursts of it that pass over the whole frame."""
        code, source = gcd.code(code), np.random.default_rng(radius)
        sent = send(code, 2 * frames, awgn, 0)
        errors = np.maximum(radius - np.arange(frames) % 4 // 2, 0)
        words = np.vstack(
            [flipping(sent.codewords[:frames], source, errors), sent.codewords[frames:]]
        )
        for word, start in zip(words[frames:], np.linspace(0, code.n - radius, frames, dtype=int)):
            word[start : start + radius] ^= 1
        result = gcd.decoder(code, input="bits", **options).decode(words)
        np.testing.assert_array_equal(result.bits, sent.payloads, code.spec)
        return result

    def test_named_codes_reach_their_guaranteed_radius(self):
        for spec, radius in (
            ("hamming:4095,4083", 1),
            ("hamming:128,120", 1),
            ("golay:23,12", 3),
            ("pocsag", 2),
            ("bch:63,10", 13),
            ("bch:127,106", 3),
            ("bch:255,207", 6),
            ("bch:511,493", 2),
            ("bch:1023,513", 57),
            ("bch:4095,3975", 10),
            ("ebch:128,64", 10),
            ("ebch:256,131", 18),
            ("rm:128,64", 7),
            ("rm:256,37", 31),
            ("rm:1024,848", 7),
            ("rm:2048,67", 255),
            ("crc:112,88,poly=0x1FFF409", 2),
            ("crc:2000,1968,poly=crc32", 2),
            ("crc:200,168,poly=crc32", 3),
            ("crc:88,56,poly=crc32", 4),
        ):
            result = self.assertCorrects(spec, radius)
            self.assertTrue(result.ok.all() and result.exact.all(), spec)

    def test_a_bare_matrix_with_up_to_24_checks(self):
        for spec, radius in (
            ("bch:255,231", 3),
            ("bch:63,39", 4),
            ("ebch:128,106", 3),
            ("bch:4095,4071", 2),
            ("bch:31,11", 5),
        ):
            result = self.assertCorrects(bare(spec), radius)
            self.assertTrue(result.ok.all() and result.exact.all(), spec)

    def test_any_code_corrects_one_or_two_errors(self):
        for code in (
            "random:1000,900",
            "random:4096,4040",
            bare("bch:511,421"),
            "nr-bch",
            "nr-uci:100,60",
            "nr-dci:108,70,rnti=5",
            "polar:1024,960,crc=crc32",
            "polar:256,224,crc=crc32",
            "polar:1500,1450,crc=crc32",
            "polar:16384,16340,crc=crc32,systematic=1",
        ):
            self.assertTrue(self.assertCorrects(code, 2, 200).ok.all(), code)
        self.assertTrue(self.assertCorrects("polar:1024,1000,crc=crc24c", 1).ok.all())

    def test_small_polar_and_nr_codes_reach_what_their_distance_allows(self):
        specs = [f"nr-uci:{e},{a}" for e in range(32, 52, 3) for a in (8, 12, 15, 20)]
        specs += [
            f"polar:{n},{k},crc={crc}"
            for n in (32, 36, 40, 48, 64)
            for k in (4, 12, 18)
            for crc in ("none", "crc11")
        ]
        for code in map(gcd.code, specs):
            result = self.assertCorrects(code, min((code.minimum_distance() - 1) // 2, 2), 300)
            self.assertTrue(result.ok.all(), code)

    def test_polar_codes_reach_half_the_distance_of_their_rows(self):
        for spec in ("polar:128,32", "polar:1024,512,crc=crc11", "polar:4096,1000"):
            code = gcd.code(spec)
            unfrozen = set(range(code.n)) - set(code.frozen_positions())
            self.assertCorrects(code, min(2 ** bin(row).count("1") for row in unfrozen) // 2 - 1)

    def test_a_repair_that_noise_would_often_pass_is_not_ok(self):
        noise = np.random.default_rng(1).integers(0, 2, (3000, 1024))
        result = gcd.decoder("polar:1024,1000,crc=crc24c", input="bits").decode(noise)
        self.assertLessEqual(result.ok.sum(), 3)

    def test_lists_soft_output_and_truncations_find_it_too(self):
        for options in ("list_size=3", "soft_output=1", "stop_margin=auto", "positive_means=0"):
            self.assertCorrects("bch:255,207", 6, 8, options=options + ",max_queries=500")
        sent = send(gcd.code("bch:127,106"), 20, awgn, 0)
        words = flipping(sent.codewords, np.random.default_rng(1), 2)
        lists = gcd.decoder("bch:127,106", input="bits", list_size=4).decode_list(words)
        self.assertSame([len(np.unique(each, axis=0)) for each in lists.bits], [4] * 20)

    def test_errors_and_erasures_share_the_distance(self):
        code, source = gcd.code("bch:255,207"), np.random.default_rng(3)
        sent = send(code, 40, awgn, 0)
        ranks = source.random(sent.llrs.shape).argsort(axis=1)
        soft = (2.0 * (sent.codewords ^ (ranks < 4)) - 1) * (ranks < 251)  # 2 * 4 + 4 < 13
        self.assertSame(gcd.decoder(code, max_queries=100).decode_bits(soft), sent.payloads)

    def test_errors_and_erasures_within_the_distance_need_no_guessing(self):
        source = np.random.default_rng(4)
        for spec, distance in (
            ("bch:1023,923", 21),
            ("bch:1023,923,puncture=7", 20),
            ("bch:200,152", 13),
            ("ebch:256,207", 14),
            ("bch:8640,8192", 65),
            ("bch:8640,8192,puncture=7", 64),
            ("rm:128,64", 16),
        ):
            code = gcd.code(spec)
            sent, erasures = send(code, distance, awgn, 0), np.arange(distance)[:, None]
            ranks = source.random(sent.llrs.shape).argsort(axis=1)
            flips = ranks < (distance - 1 - erasures) // 2
            soft = (2.0 * (sent.codewords ^ flips) - 1) * (ranks < code.n - erasures)
            result = gcd.decoder(code, max_queries=100).decode(soft)
            self.assertSame(result.bits, sent.payloads)
            self.assertTrue((result.ok & result.exact & (result.queries == 1)).all(), spec)

    def test_a_proof_beside_erasures_is_true(self):
        code, source = gcd.code("bch:31,11"), np.random.default_rng(5)
        soft = source.choice([-1.0, 0, 1], (3000, code.n), p=[0.7, 0.15, 0.15])
        soft *= 1 - 2.0 * send(code, len(soft), awgn, 0).codewords
        result = gcd.decoder(code, max_queries=1, parallel_bits=0).decode(soft)
        signs = 2.0 * all_codewords(code)[1] - 1
        lightest = (abs(soft).sum(axis=1) - (soft @ signs.T).max(1)) / 2
        self.assertTrue(500 < result.exact.sum() < 2500)
        self.assertSame(result.metric[result.exact], lightest[result.exact])

    def test_coarse_values_do_no_worse_than_their_signs(self):
        for (code, ebn0), bits in itertools.product(
            (
                (gcd.code("bch:255,207"), 4.5),
                (bare("bch:255,231"), 5.5),
                (gcd.code("rm:256,163"), 5),
                (gcd.code("polar:256,200,crc=crc11"), 5),
            ),
            (2, 3, 4),
        ):
            sent, decoder = send(code, 200, awgn, ebn0), gcd.decoder(code)
            # A gain so high that nearly all values clip is the worst case.
            levels = np.clip(
                np.floor(sent.llrs * 2**bits) + 0.5, 0.5 - 2 ** (bits - 1), 2 ** (bits - 1) - 0.5
            )
            coarse, signs = (
                (decoder.decode_bits(soft) != sent.payloads).any(axis=1).sum()
                for soft in (levels, np.sign(levels))
            )
            self.assertTrue(0 < signs < 190 and coarse <= signs, (code, bits, coarse, signs))
