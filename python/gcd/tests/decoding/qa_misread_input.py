# SPDX-License-Identifier: GPL-3.0-or-later
"""Input in the wrong form is read rightly or named, and good input draws no word."""
import warnings

import numpy as np
from gnuradio import gcd

from channels import awgn, erasing, fading, flipping, qam, send, with_pilots
from support import SPECS, TestCase

BLOCKS = """
from gnuradio import fec
code, source = gcd.code("polar:128,64,crc=crc11"), np.random.default_rng(1)
words = code.encode(source.integers(0, 2, (3000, 64)))
whole_bytes = source.integers(0, 256, 128_000, dtype=np.uint8)
"""


def warnings_of(decoder, *batches):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        for batch in batches:
            decoder.decode(batch)
    return [str(each.message) for each in caught if each.category is gcd.InputWarning]


def as_frames(content, n, dtype=np.float32):
    values = np.frombuffer(content[: len(content) // 4 * 4], dtype)
    return values[: len(values) // n * n].reshape(-1, n)


class qa_misread_input(TestCase):
    def assertWarnsOnce(self, expected, code, *batches, **options):
        found = warnings_of(gcd.decoder(code, **options), *batches, *batches)
        self.assertEqual(len(found), 1, (code, expected, found))
        self.assertRegex(found[0], expected)

    def test_values_that_are_not_signed(self):
        for spec in ("hamming:15,11", "bch:63,45", "polar:256,128,crc=crc11", "nr-bch"):
            sent = send(gcd.code(spec), 40, awgn, 9)
            bits, noise = sent.codewords, np.random.default_rng(1).normal(0, 0.1, sent.llrs.shape)
            for expected, soft in (
                ('input="bits"', bits.astype(np.int64)),
                ('input="bits"', flipping(bits, np.random.default_rng(2), 1).astype(float)),
                ("wrapped around", (2 * bits - 1).astype(float)),
                ("wrapped around", (1 - 2 * bits.astype(np.uint16)).astype(float)),
                ("wrapped around|subtract 51", 4 * ((2 * bits - 1) + noise)),
                ("opposite signs; subtract 0.[45]", bits + noise),
                ("opposite signs; subtract 0.[45]", 1 / (1 + np.exp(-sent.llrs.astype(float)))),
                ("opposite signs; subtract 12", np.round(28 + 200 * (bits + noise / 3))),
            ):
                with self.subTest(spec=spec, expected=expected):
                    self.assertWarnsOnce(expected, spec, soft)
                    self.assertWarnsOnce(expected, spec, *soft)
        self.assertEqual(len(warnings_of(gcd.decoder("hamming:7,4"), [1, 0, 0, 0, 1, 0, 1])), 1)

    def test_bytes_of_another_type(self):
        for spec in ("golay:24,12", "polar:128,64,crc=crc11"):
            code = gcd.code(spec)
            sent = send(code, 100, awgn, 5)
            text = " ".join(f"{value:.3f}" for value in sent.llrs.flat).encode()
            for expected, content, dtype in (
                ("bits, one per byte, read as floats", sent.codewords.tobytes(), np.float32),
                ("text", text, np.float32),
                ("text", text, np.int8),
                ("text", (sent.codewords + 48).tobytes(), np.int8),
                ("float64", (sent.llrs.astype(float) / 3).tobytes(), np.float32),
                ("float64", sent.llrs.astype(float).tobytes(), np.float32),
                ("float64", (2.0 * sent.codewords - 1).tobytes(), np.float32),
                ("bytes or integers", np.packbits(sent.codewords).tobytes(), np.float32),
                ("bytes or integers", sent.llrs.astype(np.int8).tobytes(), np.float32),
                ("bytes or integers", (100 * sent.llrs).astype(np.int16).tobytes(), np.float32),
                ("float32 read as int8", sent.llrs.tobytes(), np.int8),
            ):
                with self.subTest(spec=spec, expected=expected, dtype=dtype):
                    self.assertWarnsOnce(expected, code, as_frames(content, code.n, dtype))
            twice = sent.codewords.reshape(-1, code.n // 8)
            self.assertWarnsOnce("read as packed", code, twice, input="packed")

    def test_the_opposite_sign(self):
        for spec, frames in (
            ("nr-bch", 1),
            ("nr-dci:216,37,rnti=9", 1),
            ("polar:128,64,crc=crc11", 4),
            ("nr-uci:108,16", 20),
            ("random:64,42", 40),
            ("crc:112,88", 40),
        ):
            llrs = send(gcd.code(spec), frames, awgn, 6).llrs
            self.assertWarnsOnce("set positive_means=0", spec, -llrs)
            self.assertWarnsOnce("set positive_means=1", spec, *llrs, positive_means=0)
        good = send(gcd.code("nr-bch"), 50, awgn, 6).llrs
        self.assertWarnsOnce("positive_means", "nr-bch", good, -good[0])

    def test_good_input_draws_no_warning(self):
        source = np.random.default_rng(5)
        for code in map(
            gcd.code, SPECS + ("hamming:7,4", "random:40,30", "crc:48,32", "polar:32,16,crc=crc6")
        ):
            clean = 2.0 * send(code, 70, awgn, 0).codewords - 1
            zero_words = np.tile(code.encode(np.zeros(code.k)), (70, 1))
            batches = [
                send(code, 70, *channel).llrs
                for channel in (
                    (awgn, -5),
                    (awgn, 1),
                    (awgn, 25),
                    (fading, 30, 8),
                    (qam, 20, 4, True),
                    (erasing, 9, 0.3),
                    (with_pilots, 2, 0.3, 255),
                    (with_pilots, 2, 0.1, 1e30),
                )
            ]
            batches += [
                clean,
                clean * 1e-20,
                clean * 1e25,
                clean * np.inf,
                clean * 0,
                clean * np.nan,
            ]
            batches += [clean * (source.random(clean.shape) < 0.8), clean * (np.arange(code.n) % 2)]
            batches += [
                np.clip(30 * batches[1], -127, 127).astype(np.int8),
                source.standard_normal(clean.shape),
            ]
            # Simulations often send only the zero word.
            for channel in ((awgn, 3), (awgn, 20), (fading, 30, 1), (fading, 40, code.n // 2)):
                batches.append(channel[0](zero_words, code.k / code.n, source, *channel[1:]))
            for index, batch in enumerate(batches):
                for sign in (1, -1):
                    for calls in ([sign * batch], sign * batch):
                        decoder = gcd.decoder(code, positive_means=int(sign > 0))
                        self.assertEqual(warnings_of(decoder, *calls), [], (code, index, sign))

    def test_numpy_callers_name_their_format(self):
        code = gcd.code("bch:63,45")
        sent = send(code, 20, awgn, 0)
        words = flipping(sent.codewords, np.random.default_rng(1), 3)
        for form, values in (
            ("bits", words),
            ("bits", words.astype(bool)),
            ("bits", words.astype(float).tolist()),
            ("packed", np.packbits(words, axis=1)),
            ("int8", 2 * words - 1),
        ):
            decoder = gcd.decoder(code, input=form)
            self.assertSame(decoder.decode(values).bits, sent.payloads)
            self.assertIdentical(decoder.decode_bits(values[0]), sent.payloads[0])
        for expected, form, values in (
            ("holds 255", "bits", 2 * words - 1),
            ("holds -1", "bits", 2.0 * words - 1),
            (r"\(\.\.\., 8\)", "packed", words),
            ("from 0 to 255", "packed", np.full(8, 256)),
        ):
            self.assertRaisesRegex(
                ValueError, expected, gcd.decoder(code, input=form).decode, values
            )

    def test_blocks_log_one_line(self):
        for expected, line in (
            ("set packed", "run_stream(whole_bytes, gcd.linear_encoder(code))"),
            ("set packed", "run_stream(whole_bytes, fec.encoder(gcd.fec_encoder(code), 1, 1))"),
            ("to int8", "run_stream(2 * words - 1, gcd.gcd_decoder(code, input='bits'))"),
            (
                "to int8",
                "run_messages(gcd.pdu_decoder(code, input='bits'), [pdu(whole_bytes)] * 3)",
            ),
            ("0 or 1", "run_stream(1.0 * words, gcd.gcd_decoder(code, threads=2))"),
            (
                "0 or 1",
                "block = gcd.gcd_decoder(code)\nfor size in (2, 4):\n"
                "    block.set_list_size(size)\n    run_stream(1.0 * words, block)",
            ),
            ("0 or 1", "run_stream(words, gcd.gcd_decoder(code, input='int8', tags=False))"),
            (
                "positive_means",
                "run_stream(1.0 - 2 * words, fec.decoder(gcd.fec_decoder(code), 4, 1))",
            ),
        ):
            log = self.logged(BLOCKS + line)
            self.assertEqual(log.count(expected), 1, (line, log))

    def test_a_crc_with_a_leading_zero(self):
        for expected, make in (
            ("10-bit 0x65B .* 0x100065B", lambda: gcd.code("polar:128,64,crc=0x00065B")),
            ("or one of 16 bits", lambda: gcd.code("bch:63,45,outer_crc=0x0589")),
            ("or one of 16 bits", lambda: gcd.crc_deframer("cc11xx", crc="0x0589,xorout=1")),
            ("or one of 16 bits", lambda: gcd.crc_spec(72, "0x0589")),
            ("crc-16/(dnp|en-13757) without", lambda: gcd.code("polar:128,64,crc=0x3D65")),
        ):
            self.assertRaisesRegex(ValueError, expected, make)
        self.assertEqual(gcd.code("crc:20,10,poly=0x065B").k, 10)  # its sizes leave no doubt
        self.assertIn(
            "0x8F3 = x^11+x^7+x^6+x^5+x^4+x+1\n",
            self.call("gr_gcd", "info", "polar:128,64,crc=0x8f3"),
        )
        self.assertEqual(gcd.polar_spec(128, 64, crc=0xE21), "polar:128,64,crc=0xe21")
        self.assertRaisesRegex(
            ValueError, "a length or a polynomial", gcd.polar_spec, 128, 64, crc=11
        )
