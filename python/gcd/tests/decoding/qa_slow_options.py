# SPDX-License-Identifier: GPL-3.0-or-later
"""No option is a trap: frames stay on the lanes, or the decoder says that they do not."""
import warnings

import numpy as np
from gnuradio import gcd

from channels import awgn, send
from support import TestCase

CODE = gcd.code("polar:256,128,crc=crc11")
TRUNCATIONS = ("stop_margin=auto", "tolerated_loss=0.01", "max_soft_weight=3", "max_queries=2")


def frames_in_floats(decoder):
    return decoder.leaves()[0].frames


class qa_slow_options(TestCase):
    def notes(self, decoder, *calls):
        with warnings.catch_warnings(record=True) as said:
            warnings.simplefilter("always", gcd.PerformanceWarning)
            for llrs in calls:
                decoder.decode(llrs)
        self.assertLessEqual({each.category for each in said}, {gcd.PerformanceWarning})
        return [str(each.message) for each in said]

    def test_the_lanes_need_not_use_a_truncation(self):
        llrs = send(CODE, 300, awgn, 1.5).llrs
        whole = gcd.decoder(CODE).decode(llrs)
        in_floats = gcd.decoder(CODE, list_size=8, precision="float32").decode(llrs)
        for options in TRUNCATIONS:
            with self.subTest(options):
                decoder = gcd.decoder(CODE, options=options)
                self.assertEqual(self.notes(decoder, llrs), [])
                self.assertSame(decoder.decode(llrs).codewords, whole.codewords)
                self.assertEqual(frames_in_floats(decoder), 0)
                cut = gcd.decoder(CODE, options=options, list_size=8, precision="float32")
                self.assertLess(cut.decode(llrs).queries.sum(), in_floats.queries.sum())

    def test_a_truncation_does_not_make_every_frame_fold(self):
        llrs = send(CODE, 200, awgn, 2).llrs
        decoder = gcd.decoder(CODE, crc_mode="fold", stop_margin="auto")
        self.notes(decoder, llrs)
        self.assertEqual(
            frames_in_floats(decoder), (~gcd.decoder(CODE, list_size=8).decode(llrs).ok).sum()
        )

    def test_soft_output_stays_on_the_lanes_and_is_calibrated(self):
        for spec, size, frames, ebn0 in (
            ("polar:128,64", 1, 3000, 2),
            ("polar:128,64", 64, 3000, 1.5),
            ("polar:64,30,crc=crc6", 256, 1500, 1),
            ("pac:64,32", 100, 2000, 1),
            ("polar:2048,1024,construction=ga", 4, 1200, 1.25),
            ("polar:8192,4096,crc=crc16,construction=ga", 8, 500, 0.9),
        ):
            code = gcd.code(spec)
            sent = send(code, frames, awgn, ebn0)
            decoder = gcd.decoder(code, list_size=size, soft_output=True)
            found = decoder.decode(sent.llrs)
            errors = (found.bits != sent.payloads).any(axis=1).sum()
            floats = gcd.decoder(code, list_size=size, soft_output=True, precision="float32")
            expected = floats.decode(sent.llrs[:60])
            with self.subTest(spec, size=size):
                self.assertEqual(frames_in_floats(decoder), 0)
                self.assertGreater(errors, 50)
                self.assertLess(abs((1 - found.confidence).sum() - errors), 3 * errors**0.5)
                self.assertLess(
                    np.median(np.abs(found.confidence[:60] - expected.confidence)), 0.03
                )
                signs = 2.0 * code.encode(sent.payloads[:60]) - 1
                surprise = [
                    np.logaddexp(0, -signs * each.soft_bits[:60]).mean()
                    for each in (found, expected)
                ]
                self.assertLess(surprise[0], 1.1 * surprise[1])
                if size > 1:  # else floats stop at the first guess, and overrate the others
                    differences = np.abs(found.soft_bits[:60] - expected.soft_bits)
                    self.assertLess(np.median(differences), np.log(1.5))

    def test_noise_leaves_a_long_code_on_the_lanes_with_no_confidence(self):
        code = gcd.code("polar:16384,8192,construction=ga")
        noise = np.random.default_rng(1).normal(0, 4, (6, code.n)).astype(np.float32)
        decoder = gcd.decoder(code, soft_output=True)
        found = decoder.decode(noise)
        self.assertEqual(frames_in_floats(decoder), 0)
        self.assertLess(found.confidence.max(), 1e-9)
        np.testing.assert_allclose(found.soft_bits, noise, atol=1e-3)

    def test_each_fall_to_floats_is_said_once_with_its_cause(self):
        for spec, options, scale, cause in (
            (CODE.spec, "crc_mode=fold", 1, "folded"),
            (CODE.spec, "tree=64/64/128", 1, "tree=fast"),
            ("polar:16,8", "tree=4/4/8,leaf_list_sizes=1/2/4", 1, "leaf_list_sizes"),
            ("polar:16,3", "", 1, "every codeword"),
            ("polar:1024,6", "", 1, "1/128"),
            (CODE.spec, "soft_output=1", 1000, "beyond 255"),
            (CODE.spec, "", 1e-36, "float's limits"),
        ):
            with self.subTest(spec, options=options):
                llrs = scale * send(gcd.code(spec), 8, awgn, 0.5).llrs
                decoder = gcd.decoder(spec, options=options, kernels="generic")
                (note,) = self.notes(decoder, llrs, llrs)
                self.assertIn(cause, note)
                self.assertGreater(frames_in_floats(decoder), 0)
                for meant in ({"precision": "float32"}, {"kernels": "volk"}):
                    self.assertEqual(
                        self.notes(gcd.decoder(spec, options=options, **meant), llrs), []
                    )

    def test_every_thread_may_say_so(self):
        llrs = send(CODE, 400, awgn, 3).llrs
        llrs[-1] *= 1000
        for _ in range(8):
            self.assertEqual(
                len(self.notes(gcd.decoder(CODE, soft_output=True, threads=2), llrs, llrs)), 1
            )

    def test_the_program_says_so_but_strict_passes(self):
        send(CODE, 4, awgn, 5).llrs.tofile(self.folder / "in.f32")
        for command in (
            ("decode", CODE.spec, "-i", "in.f32", "-o", "out", "--strict", "--tree", "64/64/128"),
            (
                "simulate",
                "polar:16,8",
                "--ebn0",
                "3",
                "--decoder",
                "auto",
                "--decoder",
                "list_size=256",
            ),
        ):
            self.assertEqual(self.finish(self.start("gr_gcd", *command))[1].count("in floats"), 1)
