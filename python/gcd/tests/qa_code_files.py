# SPDX-License-Identifier: GPL-3.0-or-later
"""Code files, as users' tools write them."""
import os

import numpy as np
import scipy.io
import scipy.sparse
from gnuradio import gcd

from support import TestCase

CHECKS = gcd.code("bch:15,7").parity_check_matrix()


class qa_code_files(TestCase):
    def assertRefusedFile(self, expected, path, kind="h"):
        with self.assertRaisesRegex(ValueError, expected) as caught:
            gcd.code(f"{kind}:{path}")
        self.assertIn(path.name, str(caught.exception))

    def test_binary_formats_give_the_same_code_whatever_the_extension(self):
        expected = gcd.code_from_parity_check(CHECKS).generator_matrix()
        path = self.folder / "a, \"b\" 'c' \\ é.txt"
        writers = [
            lambda file, form=form: np.save(file, form)
            for form in (
                CHECKS,
                CHECKS.astype(bool),
                CHECKS.astype(">i4"),
                np.asfortranarray(CHECKS, np.float64),
                CHECKS.astype(np.float32),
            )
        ]
        writers += [
            lambda file, variables=variables: scipy.io.savemat(
                file, variables, do_compression=len(variables) > 1
            )
            for variables in (
                {"H": CHECKS},
                {"G": expected, "n": 15, "h": CHECKS.astype(float)},
                {"pcm": CHECKS.astype(bool)},
                {"H": scipy.sparse.csc_matrix(CHECKS.astype(float))},
                {"H": scipy.sparse.csc_matrix(CHECKS.astype(bool))},
            )
        ]
        for write in writers if os.environ["GCD_HAVE_MATIO"] else writers[:5]:
            with open(path, "wb") as file:
                write(file)
            self.assertSame(gcd.code(f"h:{path}").generator_matrix(), expected)
            whole = path.read_bytes()
            for length in range(7, len(whole), 13):
                path.write_bytes(whole[:length])
                self.assertRaises(ValueError, gcd.code, f"h:{path}")

    def test_doubtful_files_are_refused_with_the_cause(self):
        path = self.folder / "code.npy"
        for expected, array in (
            (
                "row 1, column 1: expected 0 or 1 but found 2",
                CHECKS + 2 * (1 - CHECKS[0, 0]) + CHECKS[0, 0],
            ),
            ("look transposed", CHECKS.T),
            ("3 dimensions", CHECKS[None]),
            ("type is '<c16'", CHECKS + 0j),
            ("at most 4096", np.ones((1, 4097), bool)),
        ):
            np.save(path, array)
            self.assertRefusedFile(expected, path)
        scipy.io.savemat(self.folder / "code.mat", {"G": CHECKS})
        cause = "expected a variable named H" if os.environ["GCD_HAVE_MATIO"] else "needs libmatio"
        self.assertRefusedFile(cause, self.folder / "code.mat")
        path.write_bytes(b"")
        self.assertRefusedFile("line 1: expected an alist", path)
        with open(path, "wb") as file:
            file.truncate(2**28 + 1)
        self.assertRefusedFile("at most 268435456", path)
        self.assertRefusedFile("not a regular file", self.folder)

    def test_frozen_lists(self):
        frozen = gcd.code("polar:32,16").frozen_positions()
        path = self.folder / "frozen, n=32.txt"

        def read():
            return gcd.code(gcd.polar_spec(32, 16, frozen=path)).frozen_positions()

        for text, encoding in (
            (" ".join(map(str, frozen[::-1])), "ascii"),
            (f"frozen = {frozen}", "utf-8-sig"),
            ("position\r\n" + "\r\n\r\n".join(f"{each}.0" for each in frozen), "utf-16"),
        ):
            path.write_bytes(text.encode(encoding))
            self.assertEqual(read(), frozen)
        with open(path, "wb") as file:
            np.save(file, frozen)
        self.assertEqual(read(), frozen)
        for expected, text in (
            ("has 0 positions; expected", ""),
            ("has 15 positions; expected", "\n".join(map(str, frozen[1:]))),
            ("line 2: a position is 'x'", "0\nx\n"),
            ("line 3: a position is '32'.*0 to 31", "0\n1\n32"),
        ):
            path.write_text(text)
            self.assertRaisesRegex(ValueError, f"frozen, n=32.txt'.*{expected}", read)
