# SPDX-License-Identifier: GPL-3.0-or-later
"""CRCs and named codes, on frames that other software or a transmitter made."""
import binascii
import json
import zlib

import numpy as np
from gnuradio import gcd

from channels import flipping
from support import KNOWN, TestCase, bits_of, bits_of_hex, bits_of_number

DIGITS = b"123456789".hex()
FT8 = (
    "00000000000000000000000000100100010100011001101111110011000100010010010010001"
    "00110000111111"
    "01101100011010010110001001010101001011001011011001110001001100010111000011110011010"
)


def remainder(bits, polynomial):
    value = int("".join(map(str, bits)), 2)
    while value.bit_length() >= polynomial.bit_length():
        value ^= polynomial << (value.bit_length() - polynomial.bit_length())
    return value


class qa_real_codes(TestCase):
    def assertCarries(self, spec, word, errors=1, payload=None):
        """The word is the code's, is left alone, and comes back from so many errors."""
        code = gcd.code(spec)
        payload = word[: code.k] if payload is None else payload
        self.assertSame(code.encode(payload), word)
        counts = np.arange(40) % (errors + 1)
        received = flipping(np.tile(word, (40, 1)), np.random.default_rng(1), counts)
        result = gcd.decoder(code).decode(2.0 * received - 1)
        self.assertSame(result.bits, np.tile(payload, 40))
        self.assertSame(result.corrected, counts)
        self.assertTrue(result.ok.all(), spec)

    def test_every_catalogued_crc_gives_its_check_value(self):
        checks = json.loads((KNOWN / "crc_checks.json").read_text())
        self.assertLessEqual(set(checks), set(gcd.catalogued_crc_names()))
        for name, known in checks.items():
            code = gcd.code(gcd.crc_spec(72, name))
            word = code.encode(bits_of_hex(DIGITS, "little" if known["reflected"] else "big"))
            check = word[72:][:: -1 if known["reflected"] else 1]
            self.assertSame(check, bits_of_number(int(known["check"], 16), code.n - 72))

    def test_crcs_agree_with_the_standard_library_at_any_length(self):
        source = np.random.default_rng(2)
        for size in (1, 7, 64, 1500, 8188):
            packet = source.bytes(size)
            framed = packet + zlib.crc32(packet).to_bytes(4, "little")
            self.assertCarries(
                gcd.crc_spec(8 * size, "CRC-32"), bits_of_hex(framed.hex(), "little")
            )
            by_bytes = gcd.crc_spec(
                8 * size,
                0x104C11DB7,
                init=2**32 - 1,
                xorout=2**32 - 1,
                reflect=True,
                bit_order="msb_first",
            )
            self.assertCarries(by_bytes, bits_of_hex(framed.hex()))
            framed = packet + binascii.crc_hqx(packet, 0x1D0F).to_bytes(2, "big")
            self.assertCarries(
                gcd.crc_spec(8 * size, "crc16", init=0x1D0F),
                bits_of_hex(framed.hex()),
                errors=int(size < 4000),
            )

    def test_a_short_name_is_the_polynomial_of_the_catalogued_one(self):
        for short, whole in (
            ("crc32c", "crc-32/iscsi"),
            ("crc32", "crc-32"),
            ("crc16-ibm", "crc-16/arc"),
            ("crc8-lte", "crc-8/lte"),
        ):
            bare = gcd.crc_spec(40, whole, init=0, xorout=0, reflect=False)
            self.assertSame(
                gcd.code(gcd.crc_spec(40, short)).generator_matrix(),
                gcd.code(bare).generator_matrix(),
            )

    def test_a_polar_code_takes_a_real_crc(self):
        plain = gcd.code("polar:128,88")
        code = gcd.code("polar:128,72,crc=crc16,init=0xFFFF")
        self.assertCarries(
            code, plain.encode(bits_of_hex(DIGITS + "29b1")), payload=bits_of_hex(DIGITS)
        )

    def test_known_frames(self):
        hdlc = "ff03c02101000012010405dc0206ffffffff070208021457"
        for spec, word, errors in (
            ("crc:88,72,poly=crc16-ccitt,init=0xFFFF,xorout=0", bits_of_hex(DIGITS + "29b1"), 1),
            (
                "crc:192,176,poly=crc16-ccitt,init=0xFFFF,xorout=0xFFFF",
                bits_of_hex(hdlc, "little"),
                1,
            ),
            ("crc:192,176,poly=crc-16/x-25", bits_of_hex(hdlc, "little"), 1),
            ("crc:26,16,poly=0x5B9,offset=0x168", bits_of_number(0xF741 << 10 | 0x0C6, 26), 1),
            ("rds:offset=C", bits_of_number(0xF741 << 10 | 0x0C6, 26), 1),
            ("mode-s", bits_of_hex("8f4d2023587f345e35837e2218b2"), 2),
            ("mode-s:56,32", bits_of_hex("5d4d20237a55a6"), 2),
            ("mode-s:56,32,address=0x4D2023", bits_of_hex("20000f1f684a6c"), 2),
            ("ft8", bits_of(FT8), 2),
            ("p25-nid:64,16", bits_of_hex("2937f88514abaecc"), 11),
            ("p25-nid", bits_of_hex("2937f88514abaecc")[:63], 11),
            ("ccsds-tc:64,56", bits_of_hex("0011223344556652"), 1),
            ("ccsds-tc", bits_of_hex("0011223344556652")[:63], 1),
            ("pocsag", bits_of_hex("7a89c197"), 2),
        ):
            with self.subTest(spec):
                self.assertCarries(spec, word, errors)
        header = bits_of("100110011100000011111100")
        self.assertCarries("golay-ax100", header, 3, header[12:])

    def test_every_offset_word_of_rds(self):
        for name, word in (("A", 0x0FC), ("B", 0x198), ("C", 0x168), ("C'", 0x350), ("D", 0x1B4)):
            self.assertCarries(f"rds:offset={name}", bits_of_number(1 << 10 | 0x1B9 ^ word, 26))

    def test_whitening_sequences(self):
        plain = gcd.code("crc:64,56,poly=crc8")
        for name, start in (
            ("cc11xx", "ffe11d9aed853324"),
            ("si446x", "87b859b7a1cc2457"),
            ("ccsds", "ff480ec09a0d70bc"),
        ):
            self.assertSame(plain.with_whitening(name).encode([0] * 56), bits_of_hex(start))
        self.assertSame(
            plain.with_whitening("pn9").encode([0] * 56), bits_of_hex("ffe11d9aed853324", "little")
        )

    def test_shortened_families_and_any_polynomial(self):
        source = np.random.default_rng(3)
        for spec, polynomial, errors in (
            ("bch:250,202", 0x1C7EB85DF3C97, 6),
            ("crc:250,202,poly=0x1C7EB85DF3C97", 0x1C7EB85DF3C97, 2),
            ("cyclic:15,7,poly=x^8+x^7+x^6+x^4+1", 0x1D1, 2),
            ("crc:200,100,poly=0x1" + "9" * 25, int("1" + "9" * 25, 16), 1),
            ("golay:19,8", 0xC75, 3),
        ):
            code = gcd.code(spec)
            word = code.encode(source.integers(0, 2, code.k))
            self.assertEqual(remainder(word, polynomial), 0, spec)
            self.assertCarries(spec, word, errors)
        for spec, distance in (("golay:20,8", 8), ("hamming:72,64", 4), ("hamming:12,8", 3)):
            self.assertEqual(gcd.code(spec).minimum_distance(), distance, spec)

    def test_near_misses_get_the_right_hint(self):
        self.assertEqual(gcd.code(gcd.polar_spec(128, 64, crc=0xE21)).crc_length, 11)
        for spec, expected in (
            ("polar:128,64,crc11", "crc=crc11"),
            ("codes/a.alist", "put h: before it"),
            ("rds", "needs its offset word"),
            ("crc:88,72,poly=crc16,init=0x1FFFF", "init"),
            ("polar:64,32,init=1", "needs a CRC"),
            ("crc:36,20,poly=crc-16/kermit,bit_order=msb_first", "bytes"),
        ):
            self.assertRaisesRegex(ValueError, expected, gcd.code, spec)
