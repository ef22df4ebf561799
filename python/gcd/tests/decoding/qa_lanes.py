# SPDX-License-Identifier: GPL-3.0-or-later
"""The 16-bit lanes against floats, on channels whose LLRs span many decades."""
import itertools

import numpy as np
from gnuradio import gcd

from channels import awgn, erasing, fading, jammed, qam, send, with_pilots
from support import TestCase, wrong_frames

HALF, HIGH = "polar:1024,512,crc=crc11", "polar:1024,973,crc=crc11"


class qa_lanes(TestCase):
    def test_soft_output_is_that_of_floats(self):
        for spec, size, channel in (
            ("polar:128,64,crc=crc6", 8, (awgn, 1.5)),
            ("polar:100,60", 3, (awgn, 2)),
            ("polar:512,128", 16, (fading, 1.5)),
            ("pac:128,64", 32, (erasing, 2.5, 0.1)),
        ):
            code = gcd.code(spec)
            llrs = send(code, 400, *channel).llrs
            llrs[:20] *= np.repeat([1e-3, 100], 10)[:, None]  # beyond 16 bits either way
            floats = gcd.decoder(
                code, list_size=size, soft_output=True, precision="float32"
            ).decode(llrs)
            for kernels in gcd.available_kernels():
                found = gcd.decoder(code, list_size=size, soft_output=True, kernels=kernels).decode(
                    llrs
                )
                with self.subTest(spec, kernels=kernels):
                    self.assertSame(found.soft_bits[:20], floats.soft_bits[:20])
                    self.assertLess(np.abs(found.confidence - floats.confidence).mean(), 0.015)
                    self.assertLess(
                        np.median(np.abs(found.soft_bits - floats.soft_bits)), np.log(1.5)
                    )

    def test_a_lone_frame_is_decided_as_in_a_batch(self):
        source = np.random.default_rng(1)
        specs = [
            f"polar:{n},{n * share // 16},crc=crc6"
            for n in (64, 256, 2048)
            for share in (1, 4, 8, 13)
        ]
        specs += [
            "polar:64,64",
            gcd.polar_spec(128, 60, frozen=[0, *source.choice(range(1, 127), 67, replace=False)]),
        ]
        for spec in specs:
            code = gcd.code(spec + ",construction=ga" * ("crc" in spec))
            llrs = np.vstack(
                [
                    send(code, 40, *channel).llrs
                    for channel in (
                        (awgn, 2),
                        (fading, 6, 8),
                        (erasing, 5, 0.1),
                        (with_pilots, 3, 0.1, 1e9),
                    )
                ]
            )
            for options, kernels in itertools.product(
                ("sc", "scl,list_size=1", "list_size=1"), gcd.available_kernels()
            ):
                decoder = gcd.decoder(code, options=options, kernels=kernels)
                batch, alone = decoder.decode(llrs), [decoder.decode(frame) for frame in llrs]
                for field in ("bits", "ok", "queries"):
                    self.assertSame([getattr(each, field) for each in alone], getattr(batch, field))

    def assertLosesNothing(self, spec, frames, *channel, choices=("list_size=8", "sc")):
        code = gcd.code(spec)
        sent = send(code, frames, *channel)
        for options in choices:
            with self.subTest(spec=spec, channel=channel, options=options):
                decoder = gcd.decoder(code, options=options)
                self.assertNoWorse(
                    (decoder.decode_bits(sent.llrs) != sent.payloads).any(axis=1),
                    wrong_frames(code, sent, options=options, precision="float32"),
                )
                self.assertEqual(decoder.leaves()[0].frames, 0, "frames fell to floats")

    def test_awgn_at_the_extremes_of_length_and_rate(self):
        for spec, frames, ebn0 in (
            ("polar:65536,32768,crc=crc32,design_snr=1", 120, 0.75),
            ("polar:16384,512,crc=crc16", 150, -0.6),
            ("polar:1024,12", 600, 0.5),
            ("polar:1024,1000", 400, 5.5),
            ("polar:600,400,crc=crc11", 4000, 1.8),
        ):
            self.assertLosesNothing(spec, frames, awgn, ebn0, choices=["list_size=4"])

    def test_fading(self):
        for case in (
            (HALF, 1000, fading, 3.5, 1),
            (HALF, 4000, fading, 18, 512),
            ("polar:1024,1000,crc=crc11", 1500, fading, 19, 1),
            ("polar:1024,1023", 1000, fading, 30, 1),
            ("polar:256,128", 20000, fading, 18, 64),
            ("polar:64,63", 20000, fading, 35, 8),
            ("nr-uci:108,84", 20000, fading, 17, 12),
        ):
            self.assertLosesNothing(*case)

    def test_qam(self):
        for case in (
            (HIGH, 1000, qam, 16.5, 2, True),
            (HIGH, 1000, qam, 21, 3, True),
            (HIGH, 1000, qam, 25, 4, True),
            (HALF, 1000, qam, 9.25, 4),
        ):
            self.assertLosesNothing(*case)

    def test_erasures_jamming_and_pilots(self):
        for channel in (
            (erasing, 4.7, 0.3),
            (jammed, 2.2, 0.1, 1e-4),
            (with_pilots, 0.6, 0.1, 300),
            (with_pilots, -1, 0.3, 1e6),
            (with_pilots, -1, 0.3, np.inf),
        ):
            self.assertLosesNothing(
                HALF,
                1000,
                *channel,
                choices=("list_size=8", "list_size=8,adaptive=1", "list_size=2"),
            )

    def test_clean_frames_decode_whatever_their_range(self):
        code = gcd.code("polar:8,7")
        payloads = list(itertools.product((0, 1), repeat=7))
        soft = (2.0 * code.encode(payloads) - 1) * [1, 1, 1, 1, 1, 1, 0.01, 0.01]
        self.assertSame(gcd.decoder(code).decode_bits(soft), payloads)
        for spec, options in itertools.product(("polar:64,63", "polar:512,300"), ("", "sc")):
            sent = send(gcd.code(spec), 50, awgn, 30)
            sizes = 10 ** np.random.default_rng(2).uniform(-12, 12, sent.llrs.shape)
            decoder = gcd.decoder(spec, options=options)
            self.assertSame(decoder.decode_bits(sent.llrs * sizes), sent.payloads)

    def test_a_closer_look_does_not_depend_on_the_batch(self):
        code = gcd.code("polar:128,110,crc=crc6")
        sent, decoder = send(code, 500, fading, 20, 16), gcd.decoder(code, list_size=8)
        together = decoder.decode_bits(sent.llrs)
        self.assertSame([decoder.decode_bits(frame) for frame in sent.llrs], together)
        lists = decoder.decode_list(sent.llrs)
        self.assertSame(lists.bits[np.arange(500), lists.ok.argmax(axis=1)], together)
