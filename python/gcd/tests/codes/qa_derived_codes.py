# SPDX-License-Identifier: GPL-3.0-or-later
"""Shortening, puncturing, offsets, outer CRCs and payload positions, against brute force."""
import pickle

import numpy as np
from gnuradio import gcd

import nr_model
from channels import awgn, send
from support import TestCase, all_codewords, bits_of, run_stream, wrong_frames

INNER = (
    "golay:24,12",
    "rm:32,16",
    "random:20,11",
    "polar:32,12",
    "polar:28,12,systematic=1",
    "rds:offset=B",
    "nr-uci:40,11",
)


def as_set(words):
    return {word.tobytes() for word in words}


def random_steps(code, source):
    for step in source.permutation(["shorten", "puncture", "offset", "crc"])[
        : source.integers(1, 5)
    ]:
        if step == "offset":
            code = code.with_offset(source.integers(0, 2, code.n))
        elif step == "crc":
            code = code.with_crc("0xB,init=5")
        else:
            code = getattr(code, step)(source.choice(code.n, 2, replace=False))
    return code


class qa_derived_codes(TestCase):
    def test_each_step_does_what_it_says(self):
        source = np.random.default_rng(1)
        for spec in INNER:
            code = gcd.code(spec)
            payloads, words = all_codewords(code)
            left_out = source.choice(code.n, 2, replace=False)
            rest = np.delete(words, left_out, axis=1)
            self.assertSame(code.puncture(left_out).encode(payloads), rest)
            as_at_zero = (words[:, left_out] == words[0, left_out]).all(axis=1)
            self.assertEqual(
                as_set(all_codewords(code.shorten(left_out))[1]), as_set(rest[as_at_zero]), spec
            )
            offset = source.integers(0, 2, code.n)
            self.assertSame(code.with_offset(offset).encode(payloads), words ^ offset)
            short, checked = all_codewords(code.with_crc("crc6,xorout=3"))
            with_check = gcd.code(gcd.crc_spec(code.k - 6, "crc6", xorout=3)).encode(short)
            self.assertSame(checked, code.encode(with_check))

    def test_any_chain_of_steps_decodes_as_brute_force_does(self):
        source = np.random.default_rng(2)
        for spec in INNER * 6:
            code = random_steps(gcd.code(spec), source)
            payloads, words = all_codewords(code)
            self.assertSame(gcd.code(code.spec).encode(payloads), words)
            llrs = send(code, 60, awgn, 1).llrs
            best = payloads[(llrs @ (2.0 * words - 1).T).argmax(axis=1)]
            for options, sign in (
                ({"algorithm": "gcd", "list_size": 256}, 1),
                ({"positive_means": 0}, -1),
                ({"soft_output": True}, 1),
            ):
                with self.subTest(code.spec, **options):
                    result = gcd.decoder(code, **options).decode(sign * llrs)
                    agrees = (result.bits == best).all(axis=1)
                    self.assertTrue(agrees[result.exact].all())
                    self.assertGreater(agrees.mean(), 0.99 if "algorithm" in options else 0.75)
                    self.assertSame(
                        code.encode(result.bits)[result.ok], result.codewords[result.ok]
                    )

    def test_the_payload_stands_where_it_is_asked_to(self):
        checks = [np.roll(bits_of("1011100"), shift) for shift in range(3)]
        word = bits_of("1000110")
        for payload, expected in (
            ("first", "1000"),
            ("last", "0110"),
            ([3, 2, 1, 0], "0001"),
            ("1-4", "0001"),
        ):
            code = gcd.code_from_parity_check(checks, payload=payload)
            self.assertSame(gcd.decoder(code).decode_bits(2.0 * word - 1), bits_of(expected))
            self.assertSame(code.encode(bits_of(expected)), word)
        np.savetxt(self.folder / "h,payload=last", checks)
        self.assertSame(
            gcd.code(f"h:{self.folder}/h,payload=last,payload=first").encode(word[:4]), word
        )

    def test_an_outer_crc_picks_from_the_list_and_refuses_noise(self):
        code = gcd.code("bch:63,45").with_crc("crc11")
        sent = send(code, 1500, awgn, 3.5)
        first_only = wrong_frames(code, sent, list_size=1)
        self.assertLess(wrong_frames(code, sent).sum(), first_only.sum() / 3)
        noise = np.random.default_rng(3).normal(size=(1500, code.n))
        self.assertLess(gcd.decoder(code).decode(noise).ok.mean(), 3 * 8 / 2**11)

    def test_blocks_take_derived_codes(self):
        code = gcd.derived_code(
            "polar:128,64,crc=crc11", puncture=range(4), whitening="pn9", shorten=None
        )
        self.assertEqual(code.spec, "polar:128,64,crc=crc11,puncture=0/1/2/3,whitening=pn9")
        sent = send(code, 50, awgn, 6)
        self.assertSame(run_stream(sent.payloads, gcd.linear_encoder(code))[0], sent.codewords)
        self.assertSame(run_stream(sent.llrs, gcd.polar_scl_gcd_decoder(code))[0], sent.payloads)

    def test_an_interleaver_changes_only_the_order(self):
        for spec in (*INNER, "polar:384,192,crc=crc11", "polar:256,128", "bch:255,191"):
            plain = gcd.code(spec)
            code = pickle.loads(pickle.dumps(plain.with_interleaver("triangular")))
            self.assertEqual(code.spec, spec + ",interleaver=triangular")
            order = nr_model.interleave(range(plain.n))
            sent = send(plain, 50, awgn, 4)
            self.assertSame(code.encode(sent.payloads), sent.codewords[:, order])
            self.assertSame(
                gcd.decoder(code).decode_bits(sent.llrs[:, order]),
                gcd.decoder(plain).decode_bits(sent.llrs),
            )

    def test_steps_after_an_interleaver_keep_the_guaranteed_errors(self):
        source = np.random.default_rng(4)
        for steps in ("", ",shorten=0-9", ",puncture=3/77", ",whitening=pn9,shorten=5"):
            code = gcd.code("bch:255,131,interleaver=random" + steps)  # it corrects 18
            payloads = source.integers(0, 2, (20, code.k), dtype=np.uint8)
            errors = source.permuted(np.tile(np.arange(code.n) < 17, (20, 1)), axis=1)
            decoder = gcd.decoder(code)
            self.assertSame(
                decoder.decode_bits(2.0 * (code.encode(payloads) ^ errors) - 1), payloads
            )

    def test_impossible_steps_are_refused(self):
        code = gcd.code("hamming:7,4")
        for expected, step, value in (
            ("0 to 6", code.puncture, [7]),
            ("twice", code.shorten, [1, 1]),
            ("payload", code.puncture, range(4)),
            ("payload", code.shorten, range(4)),
            ("7", code.with_offset, [1, 0]),
            ("0 or 1", code.with_offset, [2] * 7),
            ("leaves nothing", code.with_crc, "crc6"),
            ("pn9", code.with_whitening, "pn10"),
            ("triangular, random or none", code.with_interleaver, "square"),
            ("4", code.with_payload_at, [0, 1]),
        ):
            self.assertRaisesRegex(ValueError, expected, step, value)
        self.assertRaisesRegex(ValueError, "not a step", gcd.derived_code, code, extend=1)
