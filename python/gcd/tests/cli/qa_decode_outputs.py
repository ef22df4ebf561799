# SPDX-License-Identifier: GPL-3.0-or-later
"""What gr_gcd encode and decode write beside raw payloads."""
import numpy as np
from gnuradio import gcd
from gnuradio.gcd._internal.snr import noisy_frames

from support import TestCase


class qa_decode_outputs(TestCase):
    def test_soft_bits_and_results_are_the_librarys(self):
        spec = "polar:64,24,crc=crc6"
        sent = noisy_frames(gcd.code(spec), 5000, 1)  # more than one piece of input
        expected = gcd.decoder(spec, soft_output=True).decode(sent.llrs)
        sent.llrs.tofile(self.folder / "in")
        for name, read in (
            ("s.npy", np.load),
            ("s.f32", lambda path: np.fromfile(path, np.float32).reshape(-1, 64)),
            ("s.csv", lambda path: np.loadtxt(path, delimiter=",")),
        ):
            flags = ("--soft-bits", name, "--results", "r.csv", "--output-format", "text")
            text = self.call("gr_gcd", "decode", spec, "-i", "in", *flags)
            self.assertSame(np.loadtxt(text.splitlines()), expected.bits)
            np.testing.assert_allclose(read(self.folder / name), expected.soft_bits, 1e-6)
        table = np.genfromtxt(self.folder / "r.csv", delimiter=",", names=True)
        self.assertSame(table["frame"], range(5000))
        for name in ("ok", "exact", "corrected", "evidence", "metric", "queries", "confidence"):
            np.testing.assert_allclose(table[name], getattr(expected, name), 1e-6)
        self.assertRefused("also an input", "decode", spec, "-i", "in", "--results", "in")
        self.assertRefused("a place of their own", "decode", spec, "-i", "in", "--results", "-")

    def test_tables_are_read_or_their_fault_is_named(self):
        sent = noisy_frames(gcd.code("golay:24,12"), 48, 12)
        soft, header, index = sent.llrs, np.arange(24), np.arange(48)
        for table, first_line, expected in (
            (np.vstack([header, soft]), "", ""),
            (np.c_[index + 1, soft], "", ""),
            (np.c_[index, soft], "," + ",".join(map(str, header)), ""),
            (soft.reshape(-1, 96), "", ""),
            (soft.reshape(-1, 8), "", ""),
            (soft.T, "", "each column may be a frame"),
            (np.c_[np.arange(1152), soft.ravel()], "", "first column may be an index"),
            (soft.reshape(-1, 36), "", "its frames do not begin with its rows"),
        ):
            np.savetxt(self.folder / "in.csv", table, "%g", ",", header=first_line, comments="")
            flags = ("-i", "in.csv", "--output-format", "text", "--strict")
            process = self.start("gr_gcd", "decode", "golay:24,12", *flags)
            output, errors = self.finish(process, int(bool(expected)))
            self.assertIn(expected, errors)
            if not expected:
                self.assertSame(np.loadtxt(output.splitlines()), sent.payloads)

    def test_rows_that_shift_the_frames_behind_them_are_told(self):
        # An empty cell at a row's end or start looks like a spare comma. 24 of them add up.
        soft = noisy_frames(gcd.code("golay:24,12"), 49, 12).llrs
        for form, part in (("{},", slice(0, -1)), (",{}", slice(1, None))):
            lines = [
                form.format(",".join(map(str, row[part]))) if at % 2 else ",".join(map(str, row))
                for at, row in enumerate(soft)
            ]
            (self.folder / "in.csv").write_text("\n".join(lines))
            process = self.start("gr_gcd", "decode", "golay:24,12", "-i", "in.csv", "--strict")
            errors = self.finish(process, 1)[1]
            self.assertEqual(errors.count("row 3: its 24 values begin inside a frame"), 1, errors)

    def test_any_length_comes_back_exactly(self):
        for spec, size, form in (
            ("golay:24,12", 1000, "float"),
            ("golay:24,12", 999, "text"),
            ("hamming:7,4", 0, "packed"),
            ("polar:128,64", 8, "bits"),
        ):
            content = np.random.default_rng(size).bytes(size // 2).ljust(size, b"\0")
            (self.folder / "a").write_bytes(content)
            flags = (spec, "--any-length", "--input-format")
            self.call(
                "gr_gcd", "encode", *flags, "packed", "--output-format", form, "-i", "a", "-o", "b"
            )
            self.call(
                "gr_gcd", "decode", *flags, form, "--output-format", "packed", "-i", "b", "-o", "c"
            )
            self.assertEqual((self.folder / "c").read_bytes(), content)
        (self.folder / "b").write_bytes(bytes(128))
        self.assertRefused("holds no padding", "decode", *flags, "bits", "-i", "b", "-o", "c")
