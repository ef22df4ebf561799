# SPDX-License-Identifier: GPL-3.0-or-later
"""Soft values and bits as text, as people save them."""
import subprocess

import numpy as np
from gnuradio import gcd
from gnuradio.gcd.cli import text_numbers

from channels import awgn, send
from support import TestCase

SENT = send(gcd.code("golay:24,12"), 100, awgn, 10)
ROWS = "".join(" ".join(f"{value:.3f}" for value in row) + "\n" for row in SENT.llrs)


def column(values):
    return "".join(f"{value:.0f}\n" for value in np.ravel(values))


def numbers(text, piece=1 << 20):
    pieces = [text[at : at + piece].encode() for at in range(0, len(text), piece)]
    return np.concatenate(list(text_numbers.read(pieces, "text", 24, takes_soft=True))).tolist()


class qa_text_input(TestCase):
    def test_ordinary_files_give_their_frames(self):
        sigma = f"# σ = 0.3\n{ROWS}".encode()
        for content in (
            sigma,
            sigma + b"\n" * (-len(sigma) % 96),  # as floats, these would be whole frames
            f"% Rauschen 30 µV, Eb/N0 größer als 5\n{ROWS}".encode("utf-8-sig"),
            f"#LLRs of run 3\n#SNR\n{ROWS}".encode(),
            ("# 測定\n" * 1000 + ROWS).encode(),
            ROWS.replace(" ", "\N{NO-BREAK SPACE}").encode(),
            column(1010 * np.sign(SENT.llrs) + 1000 * SENT.codewords * (SENT.llrs > 20)).encode(),
            column(50 * SENT.llrs).encode(),
        ):
            (self.folder / "in").write_bytes(content)
            found = self.finish(
                self.start("gr_gcd", "decode", "golay:24,12", "-i", "in", "--strict")
            )
            self.assertEqual(found, (SENT.payloads.tobytes(), ""), content[:40])

    def test_another_encoding_is_refused_and_not_read_as_floats(self):
        wide = [f"utf-{bits}{order}" for bits in (16, 32) for order in ("", "-le", "-be")]
        for command, text, encodings in (
            ("decode", ROWS, wide),
            ("decode", f"# 測定\n{ROWS}", wide[:3]),
            ("decode", f"% größer\n{ROWS}", ["cp1252"]),
            ("encode", "101100111000\n", wide[:3]),
        ):
            for encoding in encodings:
                (self.folder / "in").write_bytes(text.encode(encoding))
                self.assertRefused("must be UTF-8", command, "golay:24,12", "-i", "in")

    def test_a_title_in_any_letters_is_named_and_not_read_as_floats(self):
        (self.folder / "in").write_text(f"Messung σ = 0,3\n{ROWS}")
        self.assertRefused("line 1", "decode", "golay:24,12", "-i", "in")

    def test_the_whole_file_tells_whether_1010_is_bits(self):
        for piece in (1, 7, 1 << 20):
            self.assertEqual(numbers("1010\n1100\n-3\n1001\n", piece), [1010, 1100, -3, 1001])
            self.assertEqual(numbers("1010\n11\n0110\n", piece), [1, 0, 1, 0, 1, 1, 0, 1, 1, 0])
            self.assertEqual(numbers("1010\n1100\n", piece), [1, 0, 1, 0, 1, 1, 0, 0])
            for text in ("-0.5\n" + "10" * 12, "0101\n-230"):
                with self.assertRaisesRegex(ValueError, "line 2.*runs of bits"):
                    numbers(text, piece)

    def test_a_fault_far_into_a_file_is_named_with_its_line(self):
        for piece, end in ((1 << 20, "\n"), (999, "\r\n"), (1 << 20, "\r")):
            for line, reason in (
                ("1.5 x", "only numbers"),
                ("1.5; ;2", "every cell"),
                ("2 -1,5", "decimal points"),
                ("1,5", "decimal points"),
                ("10" * 12, "runs of bits"),
            ):
                text = f"{ROWS * 20}# note\n\n{line}\n{ROWS}".replace("\n", end)
                with self.assertRaisesRegex(ValueError, f"line 2003, '{line}': .*{reason}"):
                    numbers(text, piece)

    def test_long_files_give_what_numpy_reads(self):
        expected = np.loadtxt((ROWS * 20).splitlines()).ravel().tolist()
        for text in (
            ROWS * 20,
            ROWS.replace("\n", " ") * 20,
            ROWS.replace(" ", "\n") * 20,
            ROWS.replace(" ", ",").replace("\n", ",\r\n,,\r\n") * 20,
            "".join(f"{at};{row}\n" for at, row in enumerate((ROWS * 20).splitlines())),
        ):
            self.assertEqual(numbers(text), expected)

    def test_a_typed_frame_of_bits_is_decoded_at_once(self):
        decoder = self.start("gr_gcd", "decode", "hamming:7,4", stdin=subprocess.PIPE)
        decoder.stdin.write(b"1011000\n")
        decoder.stdin.flush()
        self.assertEqual(decoder.stdout.read(4), bytes([1, 0, 1, 1]))

    def test_a_spreadsheets_errors_are_no_comments(self):
        for cell in ("#DIV/0!", "#N/A", "#NAME?", "#WERT!", "#NV", '"#VALUE!"'):
            for line in (cell, f"1.5,{cell},2", f"{cell};2"):
                with self.assertRaisesRegex(ValueError, "line 2.*every cell"):
                    numbers(f"-1\n{line}\n")

    def test_raw_floats_are_never_text(self):
        source = np.random.default_rng(1)
        for length in (7, 24, 1024):
            for frame in source.normal(1, 0.7, (5000, length)).astype(np.float32):
                self.assertFalse(text_numbers.looks_like_text(frame.tobytes()), frame)
