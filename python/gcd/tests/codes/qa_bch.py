# SPDX-License-Identifier: GPL-3.0-or-later
"""BCH codes over any field, by name and by generator."""
import numpy as np
from gnuradio import gcd

from support import TestCase

# The field's polynomial, the errors that are corrected, and the payload bits.
DESIGNS = (
    (0x83, 9, 71),
    (0x221, 24, 240),
    (0x201B, 4, 4096),
    (0x402B, 8, 600),
    (0x1002D, 12, 9000),
)


def generator_of(field, errors):
    """The product of x + alpha^i over the conjugates of i = 1 to 2 * errors."""
    m = field.bit_length() - 1
    order, power = 2**m - 1, [1]
    while len(power) < order:
        power.append(power[-1] << 1 ^ (field if power[-1] >> m - 1 else 0))
    logarithm, terms = {value: at for at, value in enumerate(power)}, [1]
    for root in {(i << j) % order for i in range(1, 2 * errors) for j in range(m)}:
        scaled = [power[(logarithm[each] + root) % order] if each else 0 for each in terms]
        terms = [a ^ b for a, b in zip([0] + terms, scaled + [0])]
    return sum(each << at for at, each in enumerate(terms))


def remainder_of(word, generator):
    value = int("".join(map(str, word)), 2)
    while value.bit_length() >= generator.bit_length():
        value ^= generator << value.bit_length() - generator.bit_length()
    return value


class qa_bch(TestCase):
    def assertCorrects(self, code, most):
        source = np.random.default_rng(1)
        payloads = source.integers(0, 2, (12, code.k))
        words = code.encode(payloads)
        for word, errors in zip(words, [1, 2] + [most] * 10):
            word[source.choice(code.n, errors, replace=False)] ^= 1
        words[0, :] = code.encode(payloads[0])
        words[0, [0, -1]] ^= 1
        self.assertSame(gcd.decoder(code, input="bits").decode(words).bits, payloads)

    def test_any_field_by_name_and_by_generator(self):
        for field, errors, k in DESIGNS:
            generator = generator_of(field, errors)
            size = f"{k + generator.bit_length() - 1},{k}"
            for spec in (f"bch:{size},field={field:#x}", f"cyclic:{size},poly={generator:#x}"):
                with self.subTest(spec[:40]):
                    code = gcd.code(spec)
                    word = code.encode(np.random.default_rng(2).integers(0, 2, k))
                    self.assertEqual(remainder_of(word, generator), 0)
                    self.assertCorrects(code, errors)

    def test_the_longest_code(self):
        self.assertCorrects(gcd.code("bch:65535,65343"), 12)

    def test_a_parity_bit_and_a_constant(self):
        self.assertCorrects(gcd.code("ebch:128,71,field=0x83"), 9)
        self.assertCorrects(gcd.code(f"crc:4148,4096,poly={generator_of(0x2027, 4):#x},init=5"), 4)

    def test_info_gives_the_generator_and_the_field(self):
        generator = generator_of(0x2027, 4)
        for spec in ("bch:4148,4096,field=0x2027", f"cyclic:4148,4096,poly={generator:#x}"):
            output = self.finish(self.start("gr_gcd", "info", spec))[0].decode()
            self.assertIn(f"BCH generator     0x{generator:X}\n", output)
            self.assertIn("BCH field         0x2027, GF(2^13)\nBCH corrects      4 errors", output)

    def test_mistakes_name_their_cause(self):
        for expected, spec in (
            ("not a primitive polynomial", "bch:15,7,field=0x1F"),
            ("not a primitive polynomial", "bch:15,7,field=0x12"),
            ("degree 2 to 16", "bch:15,7,field=0x20009"),
            ("the field has m = 4", "bch:31,21,field=0x13"),
            ("the field has m = 13", "ebch:128,115,field=0x201B"),
            ("at most 4096", "bch:65535,100"),
        ):
            self.assertRaisesRegex(ValueError, expected, gcd.code, spec)
