# SPDX-License-Identifier: GPL-3.0-or-later
"""list_size=auto on a polar code with a CRC, and adaptive, beside plain lists."""
import itertools

import numpy as np
from gnuradio import gcd

from channels import awgn, fading, flipping, jammed, qam, send, with_pilots
from support import TestCase

HALF = "polar:128,64,crc=crc11"
FIELDS = ("bits", "ok", "metric", "queries", "corrected")


def outcome(decoder, values, payloads):
    """The frames that are lost, and those that are wrong but ok."""
    result = decoder.decode(values)
    is_wrong = (result.bits != payloads).any(axis=1)
    return is_wrong | ~result.ok, is_wrong & result.ok


def ended_at(size, code, values, **options):
    """The frames whose result is that of a plain list of this size, by its count of queries."""
    plain = gcd.decoder(code, list_size=size).decode(values)
    return gcd.decoder(code, **options).decode(values).queries == plain.queries


def as_bytes(llrs, mean):
    return np.clip(np.rint(llrs * (mean / np.abs(llrs).mean())), -128, 127).astype(np.int8)


class qa_default_plan(TestCase):
    def assertLosesAtMost(self, share, code, values, payloads, **options):
        lost, listed = (
            outcome(gcd.decoder(code, list_size=size, **options), values, payloads)[0].sum()
            for size in ("auto", 8)
        )
        self.assertGreater(listed, 50)
        self.assertLess(lost, share * listed)

    def test_it_loses_a_fraction_of_the_frames_that_a_list_of_8_does(self):
        for spec, frames, *channel in (
            (HALF, 100_000, awgn, 3.55),
            ("polar:1024,512,crc=crc11", 12_000, awgn, 1.8),
            (HALF, 50_000, fading, 6.3),
            ("polar:256,160,crc=crc16", 30_000, fading, 6.8),
            ("polar:256,128,crc=crc11", 20_000, qam, 4.8, 2),
            ("nr-bch", 20_000, awgn, 3.7),
            ("nr-dci:432,64,rnti=7", 20_000, awgn, 2.7),
            ("nr-uci:1728,512", 8000, awgn, 1.5),
        ):
            with self.subTest(spec=spec, channel=channel):
                code = gcd.code(spec)
                sent = send(code, frames, *channel)
                self.assertLosesAtMost(0.35, code, sent.llrs, sent.payloads)

    def test_so_it_does_from_bytes_and_bits(self):
        code = gcd.code("polar:256,128,crc=crc11")
        sent = send(code, 30_000, awgn, 2.6)
        for mean in (5, 70):
            values = as_bytes(sent.llrs, mean)
            self.assertLosesAtMost(0.35, code, values, sent.payloads, input="int8")
        bits = flipping(sent.codewords, np.random.default_rng(1), 17)
        self.assertLosesAtMost(0.35, code, bits, sent.payloads, input="bits")

    def test_no_more_wrong_frames_are_ok(self):
        undetected = np.zeros(2)
        for spec, ebn0 in (("polar:128,64,crc=crc6", 2.6), ("polar:256,64,crc=crc6", 1.7)):
            code = gcd.code(spec)
            sent = send(code, 60_000, awgn, ebn0)
            for index, size in enumerate(("auto", 8)):
                decoder = gcd.decoder(code, list_size=size)
                undetected[index] += outcome(decoder, sent.llrs, sent.payloads)[1].sum()
        self.assertGreater(undetected[1], 150)
        self.assertLessEqual(undetected[0], undetected[1])

    def test_it_is_no_worse_where_longer_lists_cannot_help(self):
        for spec, *channel in (
            ("nr-uci:108,16", awgn, 1),
            ("nr-dci:216,37", fading, 4, 20),
            ("polar:100,60,crc=crc6", jammed, 3, 0.1, 1e-4),
            (HALF, with_pilots, -1, 0.3, 1e6),
            ("polar:1024,1000,crc=crc11", fading, 19),
            ("polar:100,68,outer_crc=crc8", awgn, 3),
        ):
            with self.subTest(spec=spec):
                code = gcd.code(spec)
                sent = send(code, 4000, *channel)
                self.assertNoWorse(
                    *(
                        outcome(gcd.decoder(code, list_size=size), sent.llrs, sent.payloads)[0]
                        for size in ("auto", 8)
                    )
                )

    def test_a_result_depends_on_its_frame_alone(self):
        source = np.random.default_rng(1)
        for spec, ebn0 in ((HALF, 2), ("nr-uci:1100,400", 1.5), ("nr-uci:108,16", 1)):
            code = gcd.code(spec)
            llrs = send(code, 400, awgn, ebn0).llrs
            llrs[::7] = source.normal(size=llrs[::7].shape)
            for kind, values in (("float", llrs), ("int8", as_bytes(llrs, 20))):
                expected = gcd.decoder(code, input=kind).decode(values)
                self.assertSame(gcd.decoder(code, input=kind).decode_bits(values), expected.bits)
                for kernels in set(gcd.available_kernels()) - {"volk"}:
                    decoder = gcd.decoder(code, input=kind, kernels=kernels)
                    alone = [decoder.decode(frame) for frame in values[::-1]][::-1]
                    for name in FIELDS:
                        self.assertSame(
                            [getattr(each, name) for each in alone], getattr(expected, name)
                        )

    def test_any_scale_and_floats_give_the_same_frames(self):
        code = gcd.code(HALF)
        sent = send(code, 3000, awgn, 2)
        expected = gcd.decoder(code).decode(sent.llrs)
        scales = 2.0 ** np.random.default_rng(1).integers(-70, 70, (3000, 1))
        scaled = gcd.decoder(code).decode(sent.llrs * scales)
        for name in ("bits", "ok", "queries"):
            self.assertSame(getattr(scaled, name), getattr(expected, name))
        for options in ({"precision": "float32"}, {"kernels": "volk"}):
            found = gcd.decoder(code, **options).decode(sent.llrs * 1e-35)
            differs = (found.ok != expected.ok) | found.ok & (found.bits != expected.bits).any(1)
            self.assertLess(differs.sum(), 0.05 * (~expected.ok).sum())  # by rounding

    def test_effort_goes_where_it_pays(self):
        code, source = gcd.code("polar:256,128,crc=crc11"), np.random.default_rng(1)
        working = send(code, 4000, awgn, 2.8).llrs
        faded = send(code, 4000, fading, 5.4).llrs
        for values, share in ((working, 0.75), (working * 1e-9, 0.75), (faded, 0.5)):
            self.assertGreater(ended_at(1, code, values).mean(), share)
            self.assertLess((ended_at(32, code, values) | ended_at(128, code, values)).mean(), 0.02)
        for noise in (source.normal(size=(2000, 256)), source.choice([-1.0, 1], (2000, 256))):
            self.assertGreater(ended_at(8, code, noise).mean(), 0.6)
            self.assertLess(ended_at(128, code, noise).mean(), 0.02)

    def test_a_clear_frame_of_another_user_gets_no_longer_list(self):
        llrs = send(gcd.code("nr-dci:216,37,rnti=5"), 300, awgn, 14).llrs
        self.assertTrue(ended_at(8, "nr-dci:216,37,rnti=6", llrs).all())

    def test_the_wrong_sign_gets_no_list_once_the_right_one_is_sure(self):
        code = gcd.code(HALF)
        sent = send(code, 500, awgn, 8)
        found = gcd.decoder(code, either_sign=True).decode(-sent.llrs)
        self.assertSame(found.bits, sent.payloads)
        self.assertSame(found.queries, 2 * gcd.decoder(code, list_size=1).decode(sent.llrs).queries)

    def test_the_guard_keeps_what_plain_sc_would_pass_wrongly(self):
        code = gcd.code("polar:256,69,crc=crc6")
        sent = send(code, 200_000, awgn, 2.6)
        plain = outcome(gcd.decoder(code, list_size=1), sent.llrs, sent.payloads)[1]
        listed = outcome(gcd.decoder(code, list_size=32), sent.llrs, sent.payloads)[0]
        self.assertGreater((plain & ~listed).sum(), 30)
        for options, (kind, values) in itertools.product(
            ({}, {"list_size": 32, "adaptive": True}),
            (("float", sent.llrs), ("int8", as_bytes(sent.llrs, 30))),
        ):
            found = outcome(gcd.decoder(code, input=kind, **options), values, sent.payloads)[1]
            self.assertLessEqual(
                (found & ~listed).sum(), (plain & ~listed).sum() / 8, (options, kind)
            )

    def test_the_papers_counts_cover_every_frame(self):
        llrs = send(gcd.code(HALF), 50, awgn, 4).llrs
        for options in ("precision=float32", "precision=float32,tree=paper"):
            decoder = gcd.decoder(HALF, options=options)
            decoder.decode(llrs)
            self.assertEqual({leaf.frames for leaf in decoder.leaves()}, {50})

    def test_the_plan_and_the_list(self):
        decoder = gcd.decoder(HALF)
        steps = ["successive cancellation", *(f"a list of {size} " for size in (4, 8, 32, 128))]
        self.assertEqual([step in line for step, line in zip(steps, decoder.plan)], [True] * 5)
        self.assertIn(decoder.plan[3], " ".join(self.call("gr_gcd", "info", HALF).split()))
        for spec, options in ((HALF, "list_size=8"), (HALF, "soft_output=1"), ("pac:128,64", "")):
            self.assertEqual(len(gcd.decoder(spec, options=options).plan), 2)
        llrs = send(decoder.code, 200, awgn, 1).llrs
        self.assertEqual(decoder.options["list_size"], 8)
        self.assertIdentical(
            decoder.decode_list(llrs).bits, gcd.decoder(HALF, list_size=8).decode_list(llrs).bits
        )
