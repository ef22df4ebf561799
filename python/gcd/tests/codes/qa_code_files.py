# SPDX-License-Identifier: GPL-3.0-or-later
"""Code files, as users' tools write them."""
import bz2
import gzip
import io
import lzma
import os
import pickle
import zipfile
from unittest import mock

import numpy as np
import scipy.io
import scipy.sparse
from gnuradio import gcd

from support import TestCase

CHECKS = gcd.code("bch:15,7").parity_check_matrix()
WIDE_ENCODINGS = [f"utf-{bits}{order}" for bits in (16, 32) for order in ("", "-le", "-be")]


def written(write, *values, **settings):
    file = io.BytesIO()
    write(file, *values, **settings)
    return file.getvalue()


def table(header, label, separator=",", rows=CHECKS):
    lines = [separator.join([*label(index), *map(str, row)]) for index, row in enumerate(rows)]
    return "\n".join([separator.join(header), *lines]).encode()


def tables_of(rows):
    """As pandas and R write them."""
    numbers = [str(column) for column in range(rows.shape[1])]
    names = [f'"V{column + 1}"' for column in range(rows.shape[1])]
    return [
        table(["", *numbers], lambda row: [str(row)], rows=rows),
        table(["", *numbers], lambda row: [f"check{row}"], ",", rows),
        table(numbers, lambda row: [], rows=rows),
        table(numbers, lambda row: [str(row)], "  ", rows),
        table(['""', *names], lambda row: [f'"{row + 1}"'], ";", rows),
        table(names, lambda row: [], rows=rows),
        table(names, lambda row: [f'"{row + 1}"'], " ", rows),
    ]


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

    def read(self, content):
        (self.folder / "code").write_bytes(content)
        return gcd.code(f"h:{self.folder}/code")

    def assertReads(self, content, checks=CHECKS):
        expected = gcd.code_from_parity_check(checks).generator_matrix()
        for form in (content, gzip.compress(content)):
            self.assertIdentical(self.read(form).generator_matrix(), expected)

    def test_sparse_and_packed_formats_are_read_whole_or_not_at_all(self):
        sparse = scipy.sparse.csr_matrix(CHECKS)
        contents = [
            *(
                written(scipy.sparse.save_npz, sparse.asformat(layout), compressed=layout != "coo")
                for layout in ("csr", "csc", "coo")
            ),
            written(np.savez, CHECKS),
            written(np.savez_compressed, G=CHECKS[:2], H=CHECKS, n=15, name="BCH"),
            written(scipy.io.mmwrite, sparse.astype(float), precision=1),
            written(scipy.io.mmwrite, sparse, field="pattern", comment="two\nlines"),
            written(scipy.io.mmwrite, CHECKS.astype(int)),
        ]
        if os.environ["GCD_HAVE_MATIO"]:
            hidden = written(scipy.io.savemat, {"x" * 22: CHECKS[:2], "pcm": CHECKS})
            contents += [
                written(
                    scipy.io.savemat,
                    {"snr": [1, 2], "code": {"n": 15, "inner": {"H": sparse * 1.0}}},
                    do_compression=True,
                ),
                written(scipy.io.savemat, {"code": {"pcm": CHECKS}}),
                written(scipy.io.savemat, {"n": 15, "H": CHECKS}, format="4"),
                written(scipy.io.savemat, {"H": sparse * 1.0}, format="4"),
                hidden.replace(b"x" * 22, b"__function_workspace__"),
            ]
        for content in contents:
            self.assertReads(content)
            for form in (content, gzip.compress(content)):
                for length in range(9, len(form) - 9, 17):
                    self.assertRaises(ValueError, self.read, form[:length])

    def test_a_damaged_matlab_4_file_is_refused_at_once(self):
        if not os.environ["GCD_HAVE_MATIO"]:
            self.skipTest("this build lacks libmatio")
        for matrix in (CHECKS * 1.0, scipy.sparse.csr_matrix(CHECKS * 1.0)):
            whole = written(scipy.io.savemat, {"H": matrix}, format="4")
            for at in (4, 8, 16):  # the rows, the columns, the name's length
                for value in (0, 2**31 - 1, 2**32 - 1):
                    damaged = whole[:at] + value.to_bytes(4, "little") + whole[at + 4 :]
                    self.assertRaises(ValueError, self.read, damaged)
                    self.assertRaisesRegex(ValueError, "cut short", self.read, whole + damaged)
        wide = scipy.sparse.coo_matrix(([1.0], ([0], [0])), (2, 2**29))
        content = written(scipy.io.savemat, {"H": wide}, format="4")
        self.assertRaisesRegex(ValueError, "larger than any code", self.read, content)

    def test_a_symmetric_matrix_market_file_is_mirrored(self):
        checks = np.array([[1, 1, 0, 0], [1, 0, 1, 0], [0, 1, 1, 0], [0, 0, 0, 0]])
        for form in (checks, scipy.sparse.coo_matrix(checks)):
            self.assertReads(written(scipy.io.mmwrite, form, symmetry="symmetric"), checks)

    def test_labels_of_tables_are_no_bits(self):
        for rows in (CHECKS, CHECKS[:2], CHECKS[:1]):
            for content in tables_of(rows):
                self.assertReads(content, rows)
        self.assertRaisesRegex(
            ValueError, "as the header has", self.read, b",0,1,2\n0,1,1,\n1,0,1,\n2,1,0,"
        )
        self.assertReads(b"single parity check\n1 1 1 1", [[1, 1, 1, 1]])

    def test_quasi_cyclic_base_matrices(self):
        shifts = [[0, 1, 4, -1], [2, 0, -1, 3]]
        checks = np.block(
            [[np.roll(np.eye(5), shift, 1) * (shift >= 0) for shift in row] for row in shifts]
        )
        rows = b"0 1 4 -1\n2 0 -1 3\n"
        self.assertReads(b"4 2 5\n\n" + rows, checks)
        self.assertReads(b"2 4 5\n" + rows + b"1 1 1 1", checks)
        (self.folder / "qc").write_bytes(b"4 2 5\n" + rows + b"1 0 1 1")
        punctured = np.delete(
            gcd.code_from_parity_check(checks).generator_matrix(), range(5, 10), 1
        )
        for steps, first in (("", 0), (",puncture=0", 1)):
            code = gcd.code(f"h:{self.folder}/qc{steps}")
            self.assertSame(code.encode(np.eye(code.k)), punctured[:, first:])
        self.assertRaisesRegex(ValueError, "quasi-cyclic.*lifting size", self.read, rows)
        self.assertRaisesRegex(ValueError, "expected 3 rows", self.read, b"4 3 5\n" + rows)

    def test_another_format_gets_the_names_of_those_that_are_read(self):
        def zipped(file):
            with zipfile.ZipFile(file, "w") as archive:
                archive.writestr("[Content_Types].xml", "1 1")

        for content in (
            bz2.compress(b"1 1"),
            lzma.compress(b"1 1"),
            gzip.compress(gzip.compress(b"1 1")),
            pickle.dumps(CHECKS),
            written(zipped),
            *(" 1 1 0\n 0 1 1\n".encode(each) for each in WIDE_ENCODINGS),
        ):
            self.assertRaisesRegex(ValueError, "must be UTF-8.*NumPy.*MATLAB", self.read, content)
        for expected, content in (
            ("layout 'dia'", written(scipy.sparse.save_npz, scipy.sparse.dia_matrix(CHECKS))),
            ("arrays are 'a, b'", written(np.savez, a=CHECKS, b=CHECKS)),
        ):
            self.assertRaisesRegex(ValueError, expected, self.read, content)

    def test_a_tilde_is_the_home_folder(self):
        (self.folder / "a.txt").write_text("1 1 1")
        with mock.patch.dict(os.environ, HOME=str(self.folder)):
            self.assertEqual(gcd.code("h:~/a.txt").k, 2)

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
            ("position\r\n" + "\r\n\r\n".join(f"{each}.0" for each in frozen), "utf-8"),
        ):
            path.write_bytes(text.encode(encoding))
            self.assertEqual(read(), frozen)
        with open(path, "wb") as file:
            np.save(file, frozen)
        self.assertEqual(read(), frozen)
        for expected, text in (
            ("has 0 positions; expected", ""),
            ("has 15 positions; expected", "\n".join(map(str, frozen[1:]))),
            ("only numbers but found 'n/a,1,2'", "n/a,1,2"),
            ("line 2: a position is 'x'", "0\nx\n"),
            ("line 3: a position is '32'.*0 to 31", "0\n1\n32"),
        ):
            path.write_text(text)
            self.assertRaisesRegex(ValueError, f"frozen, n=32.txt'.*{expected}", read)
