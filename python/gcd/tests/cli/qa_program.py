# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_gcd, as a user runs it."""
import re
import json
import os
import subprocess

import numpy as np
from gnuradio import gcd
from gnuradio.gcd._internal.files import replacing
from gnuradio.gcd._internal.snr import noisy_frames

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
            r"N +63\nK +45\n.*\nrank of H +18\n.*\n.*\nminimum distance +7\n",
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
        self.assertIdentical(np.load(self.folder / "coded.npy"), sent.codewords)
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
        strict = self.start(
            "gr_gcd", "decode", "polar:64,20,crc=crc11", "-i", "soft.npy", "--strict"
        )
        self.assertRegex(
            self.finish(strict, 1)[1], "set positive_means=0.*\n.*5 of 5 frames are not ok\n$"
        )

    def test_input_in_another_format_is_read_or_named(self):
        sent = noisy_frames(gcd.code("bch:63,45"), 30, 7)
        rows = ["".join(map(str, word)) for word in sent.codewords]
        np.savetxt(self.folder / "spaces", sent.llrs)
        np.savetxt(self.folder / "commas", sent.llrs, "%.2f", ",", "\r\n", "LLRs", encoding="utf-8")
        np.savetxt(self.folder / "column", sent.llrs.ravel(), "%d")
        (self.folder / "runs").write_text("\n".join(rows))
        sent.codewords.tofile(self.folder / "bits")
        sent.llrs.astype(float).tofile(self.folder / "doubles")
        np.save(self.folder / "integers.npy", sent.codewords.astype(int))
        decode = ("gr_gcd", "decode", "bch:63,45", "-i")
        for given in (
            ["spaces"],
            ["commas"],
            ["column"],
            ["runs"],
            ["bits"],
            ["doubles", "--input-format", "float64"],
        ):
            found = self.finish(self.start(*decode, *given, "--strict"))
            self.assertEqual(found, (sent.payloads.tobytes(), ""), given)
        for expected, *given in (
            ("float64", "doubles"),
            ("--input-format bits", "integers.npy"),
            ("text", "spaces", "--input-format", "int8"),
        ):
            self.assertIn(
                expected, self.finish(self.start(*decode, *given, "--strict"), 1)[1].splitlines()[0]
            )
        self.assertIn("warning", self.finish(self.start(*decode, "doubles"))[1])
        (self.folder / "decimal").write_text("1,5;-2,25;0,5\n")
        self.assertRefused("line 1, '1,5;-2,25;0,5': its commas", *decode[1:], "decimal")

    def test_no_command_writes_over_its_input(self):
        content = b"1 1 0\n0 1 1\n"
        for name in ("a", "a.csv", "a.png"):
            (self.folder / name).write_bytes(content)
        (self.folder / "link").symlink_to("a")
        for line in (
            "decode pocsag -i a -o a",
            "encode pocsag -i link -o ./a",
            "encode h:a -o a",
            "encode h:~/a,puncture=none,shorten=0 -o a",
            'encode polar:8,2,frozen="a",puncture=0 -o a',
            "demo polar:8,2,frozen=a,systematic=1 --output link",
            "demo --file a --output a",
            "rx --iq-file a -o a",
            "tx a --iq-file link",
            "simulate pocsag --ebn0 1 --reference a.csv --plot b.png -o a.csv",
            "plan h:a.png --ebn0 1 --plot a.png",
        ):
            self.assertRefused("is also an input", *line.split())
        for line in ("encode pocsag -o a < a", "encode pocsag -i a >> a"):
            self.assertIn(
                "is also an input", self.finish(self.start("sh", "-c", "gr_gcd " + line), 1)[1]
            )
        self.assertEqual({path.read_bytes() for path in self.folder.glob("a*")}, {content})

    def test_a_sweep_in_matlabs_order_is_pointed_out(self):
        command = ("gr_gcd", "simulate", "hamming:7,4", "--frames", 10, "--ebn0")
        for sweep in ("0:5:1", "-4:2:1", "1:4:2"):
            self.assertEqual(self.finish(self.start(*command, sweep))[1], "")
        for sweep, expected in (
            ("0:1:5", "only 0; MATLAB's 0:1:5 is 0:5:1 here"),
            ("-2:1:3", "only -2, 1; MATLAB's -2:1:3 is -2:3:1 here"),
            ("1:0.5:4", "MATLAB's 1:0.5:4 is 1:4:0.5 here"),
        ):
            self.assertRefused(expected, *command[1:], sweep)

    def test_no_command_writes_over_a_file_of_a_sigmf_recording(self):
        self.call("gr_gcd", "tx", "--text", "hello", "--iq-file", "a.sigmf-data")
        samples = (self.folder / "a.sigmf-data").read_bytes()
        (self.folder / "b.bin").write_bytes(samples)
        fields = {"core:datatype": "cf32_le", "core:sample_rate": 1e6}
        for name, more in (("a", {}), ("b", {"core:dataset": "b.bin"})):
            (self.folder / f"{name}.sigmf-meta").write_text(json.dumps({"global": fields | more}))
        before = {path: path.read_bytes() for path in self.folder.glob("[ab].*")}
        for given, output in (
            ("a.sigmf-meta", "a.sigmf-data"),
            ("a.sigmf-data", "a.sigmf-meta"),
            ("a", "a.sigmf-data"),
            ("b.sigmf-meta", "b.bin"),
        ):
            self.assertRefused("also an input", "rx", "--iq-file", given, "-o", output)
            self.assertRefused(
                "also an input", "listen", "ax25", "--iq-file", given, "--write", f"hex:{output}"
            )
        self.assertEqual({path: path.read_bytes() for path in before}, before)

    def test_an_output_keeps_its_mode_from_the_first_byte_on(self):
        path = self.folder / "out"
        for mode in (0o600, 0o664, 0o750):
            path.write_text("old")
            path.chmod(mode)
            with replacing(path) as file:
                self.assertEqual(os.fstat(file.fileno()).st_mode & 0o777, mode)
            self.call("gr_gcd", "demo", "--output", path)
            self.assertEqual(path.stat().st_mode & 0o777, mode)
            self.assertIn("guess", path.read_text())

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
            "defaults",
            "tags",
            "pdus",
            "python",
            "text",
            "decoder-interfaces",
            "encoder-interfaces",
            "packet-delay",
            "packet-framing",
            "trees",
            "pbch",
        )
        tables = output.count("| N, A ")  # of four suites, and wide ones come in parts
        self.assertGreaterEqual(tables, 4)
        self.assertEqual(output.count("| 1024, 768 "), 2 * tables)
        self.assertLessEqual(max(map(len, output.splitlines())), 100)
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
