# SPDX-License-Identifier: GPL-3.0-or-later
"""Our objects in GNU Radio's own FEC blocks, and beside its polar code."""
import itertools
import math

import numpy as np
from gnuradio import blocks, fec, gcd, gr
from gnuradio.fec.bercurve_generator import bercurve_generator
from gnuradio.gcd._internal.snr import noisy_frames

from support import SPECS, TestCase, pdu, run_messages, run_stream, tag, wait_until

# With the first three, n * (k / n) falls short of k in floating point.
AWKWARD_SPECS = ("random:23,13", "random:47,24", "random:49,1", "polar:1024,64")
# At an Es/N0 of -2 and -1 dB, from 100000 frames of exhaustive search.
GOLAY_BER = [0.0432, 0.0159]


def length_tags(sizes):
    return [
        tag(int(start), "length", int(size)) for start, size in zip(np.cumsum([0, *sizes]), sizes)
    ]


class qa_fecapi(TestCase):
    def test_one_two_and_seven_codewords_in_every_deployment(self):
        counts = np.array([1, 2, 7])
        for spec in SPECS + AWKWARD_SPECS:
            with self.subTest(spec):
                code = gcd.code(spec)
                sent = noisy_frames(code, 10, 16)
                payloads, codewords, llrs = (np.split(array, [1, 3]) for array in sent)
                self.assertSame(
                    run_stream(
                        sent.payloads, fec.extended_encoder(gcd.fec_encoder(code), None, "11")
                    )[0],
                    sent.codewords,
                )
                self.assertSame(
                    run_stream(sent.llrs, fec.extended_decoder(gcd.fec_decoder(code), None))[0],
                    sent.payloads,
                )

                coded, tags = run_stream(
                    sent.payloads,
                    fec.extended_tagged_encoder(gcd.fec_encoder(code), "11", "length"),
                    tags=length_tags(counts * code.k),
                )
                self.assertSame(coded, sent.codewords)
                self.assertSame(list(tags["length"].values()), counts * code.n)
                decoder = fec.extended_tagged_decoder(gcd.fec_decoder(code), lentagname="length")
                self.assertSame(
                    run_stream(sent.llrs, decoder, tags=length_tags(counts * code.n))[0],
                    sent.payloads,
                )

                self.assertPackets(
                    fec.async_encoder(gcd.fec_encoder(code), False), payloads, codewords
                )
                self.assertPackets(fec.async_decoder(gcd.fec_decoder(code), False), llrs, payloads)

    def assertPackets(self, block, inputs, expected):
        (results,) = run_messages(block, map(pdu, inputs))
        self.assertEqual(len(results), len(expected))
        for (_, found), wanted in zip(results, expected):
            self.assertSame(found, wanted)

    def test_packed_async_blocks(self):
        # They cut packets to whole bytes, so odd sizes go eight codewords at a time.
        for spec in SPECS + AWKWARD_SPECS:
            code = gcd.code(spec)
            unit = 8 // math.gcd(8, code.n, code.k)
            packets = [noisy_frames(code, unit * count, 16, count) for count in (1, 2, 7)]
            payloads = [np.packbits(sent.payloads) for sent in packets]
            self.assertPackets(
                fec.async_encoder(gcd.fec_encoder(code), True, False, False, 4000),
                payloads,
                [np.packbits(sent.codewords) for sent in packets],
            )
            self.assertPackets(
                fec.async_decoder(gcd.fec_decoder(code), True, False, 4000),
                [sent.llrs for sent in packets],
                payloads,
            )

    def test_a_packet_that_does_not_divide_leaves_the_next_intact(self):
        code = gcd.code("golay:24,12")
        sent = noisy_frames(code, 2, 9)
        ragged = [sent.llrs[0, :5], sent.llrs.ravel()[:30], sent.llrs]
        (results,) = run_messages(fec.async_decoder(gcd.fec_decoder(code), False), map(pdu, ragged))
        self.assertSame(results[-1][1], sent.payloads)
        decoder = fec.extended_tagged_decoder(gcd.fec_decoder(code), lentagname="length")
        bits, _ = run_stream(
            np.concatenate([each.ravel() for each in ragged]),
            decoder,
            tags=length_tags([5, 30, 48]),
        )
        self.assertSame(bits, sent.payloads[[0, 0, 1]])

    def test_threaded_deployments(self):
        code = gcd.code("polar:128,64,crc=crc11")
        sent = noisy_frames(code, 16, 9)
        for threading in ("ordinary", "capillary"):
            encoder = fec.extended_encoder(
                [gcd.fec_encoder(code) for _ in range(4)], threading, "11"
            )
            decoder = fec.extended_decoder([gcd.fec_decoder(code) for _ in range(4)], threading)
            self.assertSame(run_stream(sent.payloads, encoder)[0], sent.codewords)
            self.assertSame(run_stream(sent.llrs, decoder)[0], sent.payloads)

    def test_the_same_bits_on_the_air_as_gr_fec(self):
        source = np.random.default_rng(1)
        for n, form in itertools.product(
            (32, 64, 256, 1024), ("plain", "values", "packed", "systematic")
        ):
            with self.subTest(n=n, form=form):
                k = n // 2
                frozen = gcd.code(f"polar:{n},{k}").frozen_positions()
                values = source.integers(0, 2 if form == "values" else 1, n - k).tolist()
                code = gcd.code(
                    gcd.polar_spec(
                        n,
                        k,
                        frozen=frozen,
                        frozen_values=values,
                        bit_reversed=True,
                        systematic=form == "systematic",
                    )
                )
                if form == "systematic":
                    their_encoder = fec.polar_encoder_systematic.make(n, k, frozen)
                    their_decoder = fec.polar_decoder_sc_systematic.make(n, k, frozen)
                else:
                    their_encoder = fec.polar_encoder.make(n, k, frozen, values, form == "packed")
                    their_decoder = fec.polar_decoder_sc_list.make(4, n, k, frozen, values)
                sent = noisy_frames(code, 8, 9)
                for encoder in (their_encoder, gcd.fec_encoder(code, packed=form == "packed")):
                    self.assertSame(
                        run_stream(sent.payloads, fec.extended_encoder(encoder, None, "11"))[0],
                        sent.codewords,
                    )
                for decoder in (their_decoder, gcd.fec_decoder(code)):
                    self.assertSame(
                        run_stream(sent.llrs, fec.extended_decoder(decoder, None))[0], sent.payloads
                    )

    def test_the_ber_curve_generator_draws_the_known_curve(self):
        # With one payload bit, the bit error rate is Q(sqrt(2 * N * Es/N0)) exactly.
        points = np.array([-2.0, -1.0])
        repetition = [math.erfc(math.sqrt(2 * 10 ** (snr / 10))) / 2 for snr in points]
        for spec, expected in (("polar:2,1", repetition), ("golay:24,12", GOLAY_BER)):
            coders = [[make(spec) for _ in points] for make in (gcd.fec_encoder, gcd.fec_decoder)]
            generator = bercurve_generator(*coders, points, 10_000_000, None, "11", 1)
            graph, sinks = gr.top_block(), [blocks.vector_sink_b() for _ in range(4)]
            for port, sink in enumerate(sinks):
                graph.connect((generator, port), blocks.head(1, 30_000), sink)
            graph.start()
            wait_until(lambda: all(len(sink.data()) == 30_000 for sink in sinks))
            graph.stop()
            graph.wait()
            data = [np.unpackbits(np.array(sink.data(), np.uint8)) for sink in sinks]
            np.testing.assert_allclose(
                [np.mean(data[0] != data[1]), np.mean(data[2] != data[3])], expected, rtol=0.15
            )
