# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_gcd, as a user runs it."""
import re
import subprocess

import numpy as np
from gnuradio import gcd
from gnuradio.gcd.snr import noisy_frames

from support import TestCase


class qa_program(TestCase):
    def test_demo_corrects_a_file(self):
        content = np.random.default_rng(1).bytes(3001)
        (self.folder / "in").write_bytes(content)
        for arguments in ([], ["golay:24,12", "--ebn0", 8, "--positive-means", 0]):
            output = self.call("gr_gcd", "demo", "--file", "in", "--output", "out", *arguments)
            self.assertEqual((self.folder / "out").read_bytes(), content)
            self.assertRegex(output, r"errors before +[1-9]\d\d+ bits.*\nerrors after +0 bits")
            self.assertRegex(output, f"kernels +{gcd.default_kernels()}")
        self.assertRegex(self.call("gr_gcd", "demo", "--ebn0", 0), r"errors after +[1-9]")

    def test_info(self):
        listing = self.call("gr_gcd", "info")
        for _, example, _ in gcd.code_families():
            self.assertIn(example, listing)
            self.assertTrue("FILE" in example or gcd.code(example).n)
        self.assertRegex(
            self.call("gr_gcd", "info", "bch:63,45"),
            r"N +63\nK +45\n.*\nrank of H +18\n.*\nminimum distance +7\n",
        )

    def test_encode_and_decode_through_a_pipe(self):
        content = np.random.default_rng(2).bytes(3000)
        (self.folder / "in").write_bytes(content)
        for form in ("float", "int8", "bits", "packed"):
            encoder = self.start(
                "gr_gcd",
                "encode",
                "golay:23,12",
                "-i",
                "in",
                "--input-format",
                "packed",
                "--output-format",
                form,
            )
            decoder = self.start(
                "gr_gcd",
                "decode",
                "golay:23,12",
                "--input-format",
                form,
                "--output-format",
                "packed",
                stdin=encoder.stdout,
            )
            self.assertEqual(self.finish(decoder)[0], content)

    def test_npy_and_raw_files(self):
        sent = noisy_frames(gcd.code("polar:64,20,crc=crc11"), 5, 9)
        np.save(self.folder / "payloads.npy", sent.payloads.astype(int))
        np.save(self.folder / "soft.npy", -sent.llrs.astype(float))
        self.call(
            "gr_gcd", "encode", "polar:64,20,crc=crc11", "-i", "payloads.npy", "-o", "coded.npy"
        )
        self.assertIdentical(
            np.load(self.folder / "coded.npy"), sent.codewords
        )
        for name in ("soft.npy", "coded.npy"):
            self.call(
                "gr_gcd",
                "decode",
                "polar:64,20,crc=crc11",
                "-i",
                name,
                "-o",
                "bits",
                "--positive-means",
                0,
                "--strict",
            )
            self.assertSame(np.fromfile(self.folder / "bits", np.uint8), sent.payloads)
        self.assertRefused(
            "5 of 5 frames are not ok",
            "decode",
            "polar:64,20,crc=crc11",
            "-i",
            "soft.npy",
            "-o",
            "bits",
            "--strict",
        )

    def test_a_frame_in_a_pipe_is_decoded_at_once(self):
        sent = noisy_frames(gcd.code("golay:24,12"), 1, 9)
        decoder = self.start("gr_gcd", "decode", "golay:24,12", stdin=subprocess.PIPE)
        decoder.stdin.write(sent.llrs.tobytes())
        decoder.stdin.flush()
        self.assertEqual(decoder.stdout.read(12), sent.payloads.tobytes())

    def test_a_failed_run_leaves_the_old_output(self):
        (self.folder / "in").write_bytes(bytes(13))
        (self.folder / "out").write_text("precious")
        self.assertRefused("--pad", "encode", "golay:24,12", "-i", "in", "-o", "out")
        self.assertEqual((self.folder / "out").read_text(), "precious")
        self.call("gr_gcd", "encode", "golay:24,12", "-i", "in", "-o", "out", "--pad")
        self.assertEqual((self.folder / "out").read_bytes(), bytes(48))

    def test_plan_recommends_limits_that_hold(self):
        output = self.call(
            "gr_gcd", "plan", "random:36,24", "--ebn0", 4, "--loss", 0.01, "--plot", "plan.svg"
        )
        code = gcd.code("random:36,24")
        sent = noisy_frames(code, 20_000, 4)
        best = (gcd.decoder(code).decode_bits(sent.llrs) != sent.payloads).any(axis=1).mean()
        limits = re.findall(r"\w+=[\d.]+", output)
        self.assertEqual(len(limits), 3)
        for limit in limits:
            bits = gcd.decoder(code, options=f"gcd,parallel_bits=0,{limit}").decode_bits(sent.llrs)
            self.assertTrue(
                0.001 < (bits != sent.payloads).any(axis=1).mean() - best < 0.0115, limit
            )
        self.assertIn("<svg", (self.folder / "plan.svg").read_text())

    def test_tree(self):
        output = self.call(
            "gr_gcd",
            "tree",
            "polar:128,64,crc=crc11",
            "--tree",
            "paper",
            "--list-size",
            16,
            "--plot",
            "tree.png",
        )
        self.assertRegex(output, r"\[128,75\](.|\n)*\| SCL +\| 329")
        lengths = re.search(r"tree=(.*)", output).group(1)
        self.assertEqual(
            len(gcd.decoder("polar:128,64,crc=crc11", tree=lengths).leaves()),
            output.count("every word") + output.count("GCD, ") - 2,
        )

    def test_bench_and_reproduce_run(self):
        output = self.call(
            "gr_gcd",
            "bench",
            "--quick",
            "throughput",
            "latency",
            "adaptive",
            "ml",
            "encoder",
            "flowgraph",
            "trees",
            "pbch",
        )
        self.assertEqual(output.count("| 1024, 768 "), 8)
        self.call("gr_gcd", "reproduce", "time-steps", "-o", "paper")
        self.assertIn("2825 / 2825", (self.folder / "paper/report.md").read_text())

    def test_mistakes_get_one_line(self):
        for expected, *arguments in (
            ("invalid choice: 'dmeo'", "dmeo"),
            ("'golay:24,13'", "info", "golay:24,13"),
            ("list_size is '0'", "demo", "--list-size", 0),
            ("'missing.txt'", "demo", "--file", "missing.txt"),
            ("--ebn0 --esn0 --inv-sigma2", "simulate", "pocsag"),
            ("'3:1' must be first:last:step", "simulate", "pocsag", "--ebn0", "3:1"),
            (
                "0.7 but must be from 0 to 0.5",
                "simulate",
                "pocsag",
                "--channel",
                "bsc",
                "--probability",
                0.7,
            ),
            ("cannot write", "simulate", "pocsag", "--ebn0", 1, "-o", "no/folder.csv"),
            ("has no rate", "plan", "-k", 42, "--ebn0", 3),
            ("polar block", "tree", "pocsag"),
            ("explicit --device", "tx", "--text", "a", "--device", "driver=gcd_loopback"),
            ("--device --iq-file --zmq is required", "tx", "--text", "a"),
            ("needs a CRC", "rx", "--iq-file", "x", "--code", "polar:256,128"),
            ("'fastest'", "bench", "fastest"),
        ):
            self.assertRefused(expected, *arguments)
        self.environment["GCD_KERNELS"] = "mmx"
        self.assertRefused("gr_gcd: GCD_KERNELS 'mmx'", "info", "pocsag")
