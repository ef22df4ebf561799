# SPDX-License-Identifier: GPL-3.0-or-later
"""Frozen bits that depend on the path: PAC codes, 5G's parity bits, and the folded CRC."""
import numpy as np
from gnuradio import gcd

from channels import awgn, fading, send
from support import TestCase, all_codewords, wrong_frames


def plain_pac(payloads, n, positions, taps):
    v = np.zeros((len(payloads), n), int)
    v[:, positions] = payloads
    transform = np.ones((1, 1), int)
    while len(transform) < n:
        transform = np.kron(transform, [[1, 0], [1, 1]])
    return np.array([np.convolve(row, taps)[:n] for row in v]) @ transform % 2


class qa_pac(TestCase):
    def test_the_encoder_is_a_convolution_before_the_transform(self):
        heavy = [at for at in range(128) if bin(at).count("1") >= 4]
        by_5g = np.setdiff1d(range(512), gcd.code("polar:512,200").frozen_positions())
        for spec, positions, taps in (
            ("pac:128,64", heavy, [1, 0, 1, 1, 0, 1, 1]),
            ("pac:512,200,construction=5g,poly=3211", by_5g, [1, 1, 0, 1, 0, 0, 0, 1, 0, 0, 1]),
            ("pac:8,3,frozen=0/2/3/5/6,poly=15", [1, 4, 7], [1, 1, 0, 1]),
        ):
            code = gcd.code(spec)
            sent = send(code, 30, awgn, 9)
            self.assertSame(sent.codewords, plain_pac(sent.payloads, code.n, positions, taps))
            self.assertSame(np.setdiff1d(range(code.n), code.frozen_positions()), positions)
            self.assertSame(gcd.decoder(code).decode_bits(2.0 * sent.codewords - 1), sent.payloads)
        for expected, spec in (("octal", "pac:128,64,poly=0x5B"), ("power of two", "pac:100,50")):
            self.assertRaisesRegex(ValueError, expected, gcd.code, spec)

    def test_a_long_list_finds_the_likeliest_word(self):
        code = gcd.code("pac:32,12")
        payloads, words = all_codewords(code)
        llrs = send(code, 300, awgn, 0).llrs
        best = payloads[(llrs @ (2.0 * words - 1).T).argmax(axis=1)]
        for options in (
            "list_size=128",
            "scl,list_size=128,precision=float32",
            "auto,list_size=128,soft_output=1",
            "gcd",
        ):
            found = gcd.decoder(code, options=options).decode_bits(llrs)
            self.assertLessEqual((found != best).any(axis=1).sum(), 1, options)

    def test_lanes_lose_nothing_and_list_only_codewords(self):
        for spec, size, channel in (
            ("pac:128,64", 1, (awgn, 2)),
            ("pac:128,64", 32, (awgn, 1)),
            ("pac:512,256,construction=5g", 8, (fading, 2.8)),
            ("nr-uci:108,19", 4, (awgn, 0)),
            ("nr-uci:400,12", 16, (awgn, 0)),
        ):
            code = gcd.code(spec)
            sent = send(code, 600, *channel)
            floats = wrong_frames(code, sent, list_size=size, precision="float32")
            for kernels in gcd.available_kernels():
                with self.subTest(spec, kernels=kernels):
                    self.assertNoWorse(
                        wrong_frames(code, sent, list_size=size, kernels=kernels), floats
                    )
                    listed = gcd.decoder(code, list_size=size, kernels=kernels).decode_list(
                        sent.llrs[:20]
                    )
                    self.assertSame(
                        code.encode(listed.bits[listed.ok]), listed.codewords[listed.ok]
                    )

    def test_pac_halves_the_errors_of_a_crc(self):
        pac, polar = gcd.code("pac:128,64"), gcd.code("polar:128,64,crc=crc11")
        errors = [
            wrong_frames(code, send(code, 20000, awgn, 2), list_size=32).sum()
            for code in (pac, polar)
        ]
        self.assertLess(errors[0], errors[1] / 2)

    def test_folding_only_the_failures_gains_as_much_as_folding_all(self):
        code = gcd.code("polar:128,64,crc=crc11")
        sent = send(code, 4000, awgn, 1.5)
        folded = wrong_frames(code, sent, crc_mode="fold")
        self.assertNoWorse(folded, wrong_frames(code, sent, crc_mode="fold", precision="float32"))
        self.assertLess(folded.sum(), 0.95 * wrong_frames(code, sent, list_size=8).sum())
