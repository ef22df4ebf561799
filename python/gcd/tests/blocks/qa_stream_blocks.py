# SPDX-License-Identifier: GPL-3.0-or-later
import itertools

import numpy as np
import pmt
from gnuradio import blocks, gcd, gr
from gnuradio.pdu import pdu_to_tagged_stream
from gnuradio.gcd._internal.snr import noisy_frames

from support import SPECS, TestCase, pdu, run_stream, source_of, tag, wait_until


class qa_stream_blocks(TestCase):
    def test_every_code_in_every_format(self):
        for spec, packed in itertools.product(SPECS, (False, True)):
            code = gcd.code(spec)
            sent = noisy_frames(code, 40, 16)
            payload = np.packbits(sent.payloads) if packed else sent.payloads
            polar = spec.startswith(("polar", "nr"))
            encoder, decoder = (
                (gcd.polar_encoder, gcd.polar_scl_gcd_decoder)
                if polar
                else (gcd.linear_encoder, gcd.gcd_decoder)
            )
            self.assertSame(run_stream(payload, encoder(code, packed=packed))[0], sent.codewords)
            self.assertSame(
                run_stream(payload, encoder(code, packed=packed, packed_output=True))[0],
                np.packbits(sent.codewords),
            )
            for form, values in (
                ("float", sent.llrs),
                ("int8", np.clip(sent.llrs * 4, -127, 127).astype(np.int8)),
                ("bits", sent.codewords),
                ("packed", np.packbits(sent.codewords)),
            ):
                self.assertSame(
                    run_stream(values, decoder(code, input=form, packed=packed))[0], payload
                )

    def test_extreme_sizes_pass_through_the_scheduler(self):
        for spec, frames in (
            ("polar:65536,32768,construction=matched", 5),
            ("polar:2,1", 200_000),
            ("random:4096,1", 70),
            ("polar:65536,65536", 3),
        ):
            code = gcd.code(spec)
            payloads = noisy_frames(code, frames, 0).payloads
            chain = (
                gcd.linear_encoder(code, packed_output=True),
                gcd.gcd_decoder(code, input="packed", tags=False),
            )
            self.assertSame(run_stream(payloads, *chain)[0], payloads)

    def test_tags_say_what_the_library_found(self):
        code = gcd.code("polar:128,64,crc=crc11")
        llrs = noisy_frames(code, 700, 1.5).llrs
        expected = gcd.decoder(code, soft_output=True).decode(llrs)
        bits, tags = run_stream(
            llrs, gcd.polar_scl_gcd_decoder(code, soft_output=True, threads=2, tags=True)
        )
        self.assertSame(bits, expected.bits)
        self.assertTrue(0 < expected.ok.sum() < 700)
        self.assertEqual(
            set(tags),
            {
                "ok",
                "exact",
                "corrected",
                "evidence",
                "metric",
                "queries",
                "confidence",
                "soft_bits",
            },
        )
        for key, found in tags.items():
            self.assertSame([found[64 * frame] for frame in range(700)], getattr(expected, key))
        self.assertEqual(run_stream(llrs, gcd.polar_scl_gcd_decoder(code, tags=False))[1], {})

    def test_incoming_tags_move_to_their_frame(self):
        code = gcd.code("golay:23,12")
        sent = noisy_frames(code, 9000, 9)
        frames = (0, 1, 2, 4001, 8999)
        marks = [tag(23 * frame + frame % 23, "mark", frame) for frame in frames]
        self.assertEqual(
            run_stream(sent.llrs, gcd.gcd_decoder(code, tags=False), tags=marks)[1],
            {"mark": {12 * frame: frame for frame in frames}},
        )
        self.assertEqual(
            run_stream(sent.llrs, gcd.gcd_decoder(code, tags=False, packed=True), tags=marks)[1],
            {"mark": {12 * frame // 8: frame for frame in frames}},
        )
        marks = [tag(byte, "mark", byte) for byte in (0, 2, 3, 5000)]
        self.assertEqual(
            run_stream(
                np.packbits(sent.payloads), gcd.linear_encoder(code, packed=True), tags=marks
            )[1],
            {"mark": {8 * byte // 12 * 23: byte for byte in (0, 2, 3, 5000)}},
        )

    def test_a_sync_tag_realigns(self):
        code = gcd.code("golay:24,12")
        sent = noisy_frames(code, 6, 9)
        pieces = [
            np.ones(100_003),
            sent.llrs[:2],
            sent.llrs[2][:10],
            sent.llrs[3],
            sent.llrs[4:],
            np.ones(5),
        ]
        starts = np.cumsum([0] + [np.size(piece) for piece in pieces]).tolist()
        tags = [tag(7, "time", 1), tag(9, "time", 2)] + [
            tag(starts[index], "sync") for index in (1, 3, 4)
        ]
        bits, found = run_stream(
            np.concatenate([np.ravel(piece) for piece in pieces]),
            gcd.gcd_decoder(code, sync_tag="sync", tags=False),
            tags=tags,
        )
        self.assertSame(bits, sent.payloads[[0, 1, 3, 4, 5]])
        self.assertEqual(found, {"time": {0: 2}, "sync": {0: True, 24: True, 36: True}})

    def test_threads_keep_the_order_and_the_results(self):
        for spec, options in (("rm:64,42", {}), ("polar:128,64,crc=crc11", {"adaptive": True})):
            code = gcd.code(spec)
            llrs = noisy_frames(code, 30_000, 2).llrs
            self.assertSame(
                run_stream(llrs, gcd.gcd_decoder(code, threads=3, tags=False, **options))[0],
                gcd.decoder(code, **options).decode_bits(llrs),
            )

    def test_a_lone_frame_is_not_held_back(self):
        code = gcd.code("polar:128,64,crc=crc11")
        sent = noisy_frames(code, 3, 9)
        feeder, sink, graph = (
            pdu_to_tagged_stream(gr.types.float_t, "length"),
            blocks.vector_sink_b(),
            gr.top_block(),
        )
        graph.connect(feeder, gcd.polar_scl_gcd_decoder(code, threads=2, adaptive=True), sink)
        graph.start()
        self.addCleanup(lambda: (graph.stop(), graph.wait()))
        for count, frame in enumerate(sent.llrs, 1):
            feeder.to_basic_block()._post(pmt.intern("pdus"), pdu(frame))
            wait_until(lambda: len(sink.data()) == 64 * count)
        self.assertSame(sink.data(), sent.payloads)

    def test_options_change_while_running(self):
        code = gcd.code("polar:128,64,crc=crc11")
        llrs = noisy_frames(code, 64, 1).llrs
        short, long = (
            gcd.decoder(code, list_size=size).decode_bits(llrs).ravel() for size in (1, 32)
        )
        self.assertTrue((short != long).any())
        decoder, probe, graph = (
            gcd.gcd_decoder(code, list_size=1),
            blocks.probe_signal_vb(len(short)),
            gr.top_block(),
        )
        graph.connect(
            source_of(llrs, repeat=True), decoder, blocks.stream_to_vector(1, len(short)), probe
        )
        graph.start()
        self.addCleanup(lambda: (graph.stop(), graph.wait()))
        wait_until(lambda: np.array_equal(probe.level(), short))
        decoder.set_list_size(32.0)  # as a GUI range gives it
        decoder.set_max_queries(500)
        wait_until(lambda: np.array_equal(probe.level(), long))
        self.assertRaisesRegex(ValueError, "257", decoder.set_list_size, 257)
        self.assertEqual(
            [decoder.options()[name] for name in ("list_size", "max_queries")], [32, 500]
        )

    def test_the_genie_listens_on_a_second_input(self):
        code = gcd.code("rm:32,16")
        sent = noisy_frames(code, 500, 2)
        decoder, sink, graph = (
            gcd.gcd_decoder(code, algorithm="genie", parallel_bits=0),
            blocks.vector_sink_b(),
            gr.top_block(),
        )
        graph.connect(source_of(sent.llrs), decoder, sink)
        graph.connect(source_of(sent.codewords), (decoder, 1))
        graph.run()
        expected = (
            gcd.decoder(code, algorithm="genie", parallel_bits=0)
            .decode(sent.llrs, sent.codewords)
            .bits
        )
        self.assertSame(sink.data(), expected)
        self.assertTrue((expected != gcd.decoder(code).decode_bits(sent.llrs)).any())
