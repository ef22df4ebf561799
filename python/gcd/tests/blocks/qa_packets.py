# SPDX-License-Identifier: GPL-3.0-or-later
"""Packets of any length, sync words with gaps, and the scheduler's corners."""
import itertools

import numpy as np
import pmt
from gnuradio import blocks, digital, fec, gcd, gr
from gnuradio import pdu as pdu_blocks

from channels import awgn, send
from support import (
    TestCase,
    bits_of_hex,
    pdu,
    run_messages,
    run_stream,
    source_of,
    stops_within,
    tag,
    wait_until,
)

POLAR = "polar:128,64,crc=crc11"


def tagged(packets):
    starts = np.cumsum([0, *map(len, packets)])
    return np.concatenate(packets), [
        tag(int(at), "size", len(each)) for at, each in zip(starts, packets)
    ]


def run_packets(packets, *chain):
    values, tags = tagged(packets)
    items, found = run_stream(values, *chain, tags=tags)
    sizes = found.get("size", {})
    np.testing.assert_array_equal([*sizes, len(items)], np.cumsum([0, *sizes.values()]))
    return [items[at : at + size].tolist() for at, size in sizes.items()], found


def random_packets(sizes, packed):
    source = np.random.default_rng(1)
    return [source.integers(0, 256 if packed else 2, size).tolist() for size in sizes] + [[0] * 9]


class qa_packets(TestCase):
    def test_packets_of_any_length_come_back_as_sent(self):
        for spec, packed, packed_code in itertools.product(
            (POLAR, "golay:23,12", "hamming:7,4"), (False, True), (False, True)
        ):
            packets = random_packets([*range(1, 70), 9000], packed)
            form = {"packed": packed, "any_length": True}
            into = {"input": "packed" if packed_code else "bits", **form}
            with self.subTest(spec, packed=packed, packed_code=packed_code):
                encoder = gcd.linear_encoder(
                    spec, packed_output=packed_code, length_tag="size", **form
                )
                self.assertEqual(
                    run_packets(packets, encoder, gcd.gcd_decoder(spec, length_tag="size", **into))[
                        0
                    ],
                    packets,
                )
                coded = run_messages(
                    gcd.pdu_encoder(spec, packed_output=packed_code, **form),
                    [pdu(np.uint8(each)) for each in packets],
                )[0]
                self.assertEqual(
                    [each.tolist() for _, each in coded], run_packets(packets, encoder)[0]
                )
                decoded = run_messages(
                    gcd.pdu_decoder(spec, **into), [pdu(each) for _, each in coded]
                )[0]
                self.assertEqual([each.tolist() for _, each in decoded], packets)
                for stream in packets[:17:3] + packets[-2:]:
                    chain = gcd.linear_encoder(
                        spec, packed_output=packed_code, **form
                    ), gcd.gcd_decoder(spec, **into)
                    self.assertEqual(run_stream(stream, *chain)[0].tolist(), stream)

    def test_the_padding_is_a_one_and_zeros(self):
        code = gcd.code("golay:24,12")
        found, _ = run_packets(
            [[0xA5], [1, 2, 3]],
            gcd.linear_encoder(code, packed=True, length_tag="size", any_length=True),
        )
        for packet, padded in zip(
            found, (bits_of_hex("a580")[:12], bits_of_hex("0102038000")[:36])
        ):
            self.assertSame(packet, code.encode(padded.reshape(-1, 12)))

    def test_the_padder_fits_gr_fecs_async_blocks_behind_a_crc(self):
        for spec in (POLAR, "golay:23,12"):
            graph, store = gr.top_block(), blocks.message_debug()
            to_stream, to_pdu = pdu_blocks.pdu_to_tagged_stream(
                gr.types.byte_t, "size"
            ), pdu_blocks.tagged_stream_to_pdu(gr.types.float_t, "size")
            first = [
                gcd.pdu_padder(spec, overhead=4),
                digital.crc32_async_bb(False),
                fec.async_encoder(gcd.fec_encoder(spec), True, False, False),
            ]
            last = [
                fec.async_decoder(gcd.fec_decoder(spec), True, False),
                digital.crc32_async_bb(True),
                gcd.pdu_unpadder(),
            ]
            for a, b in (*zip(first, first[1:]), *zip(last, last[1:])):
                graph.msg_connect(a, "out", b, "in")
            graph.msg_connect(first[-1], "out", to_stream, "pdus")
            graph.connect(
                to_stream,
                blocks.repack_bits_bb(8, 1, "size", False, gr.GR_MSB_FIRST),
                digital.chunks_to_symbols_bf([-1, 1]),
                to_pdu,
            )
            graph.msg_connect(to_pdu, "pdus", last[0], "in")
            graph.msg_connect(last[-1], "out", store, "store")
            graph.start()
            packets = random_packets(range(20, 60), True)
            for packet in packets:
                first[0]._post(pmt.intern("in"), pdu(np.uint8(packet)))
            wait_until(lambda: store.num_messages() == len(packets))
            self.assertTrue(stops_within(graph, 10))
            self.assertEqual(
                [list(pmt.u8vector_elements(pmt.cdr(store.get_message(at)))) for at in range(41)],
                packets,
            )

    def test_a_fec_decoders_rate_suits_packet_rx_and_every_packet(self):
        for n, k in ((3, 1), (384, 128), (192, 32), (224, 32), (23, 13), (49, 1), (47, 24)):
            rate, frames = gcd.fec_decoder(f"random:{n},{k}").rate(), np.arange(1, 3000)
            self.assertSame((frames * n * rate).astype(int), frames * k)
            self.assertTrue(k % 32 or int(1 / rate) == n // k)

    def test_bad_packets_go_and_the_rest_stay(self):
        code = gcd.code(POLAR)
        sent = send(code, 12, awgn, 7)
        sent.llrs[4] = np.random.default_rng(2).normal(size=128)
        tags = [
            tag(frame * 128, "size", size)
            for frame, size in (
                (0, 256),
                (2, 384),
                (5, 999),
                (6, "text"),
                (7, -1),
                (8, 128),
                (10, 256),
            )
        ]
        bits, found = run_stream(
            sent.llrs,
            gcd.gcd_decoder(code, length_tag="size", on_fail="drop", tag_keys=["ok"]),
            tags=[*tags, tag(300, "note"), tag(1400, "late")],
        )
        self.assertSame(bits, sent.payloads[[0, 1, 8, 10, 11]])
        self.assertEqual(
            found,
            {
                "size": {0: 128, 128: 64, 192: 128},
                "ok": dict.fromkeys(range(0, 320, 64), True),
                "note": {128: True},
                "late": {192: True},
            },
        )
        self.assertSame(
            run_stream(sent.llrs, gcd.gcd_decoder(code, on_fail="drop", tags=False))[0],
            np.delete(sent.payloads, 4, 0),
        )

    def test_losses_and_unscaled_lengths_are_logged(self):
        log = self.logged(
            "run_stream([1] * 101, gcd.linear_encoder('polar:128,64', packed=True), "
            "tags=[tag(0, 'packet_len', 48), tag(48, 'packet_len', 48)])"
        )
        self.assertEqual(log.count("set length_tag"), 1)
        self.assertIn("40 values into a frame", log)
        self.assertEqual(
            self.logged("run_stream([1] * 96, gcd.linear_encoder('polar:128,64', packed=True))"), ""
        )

    def test_gaps_behind_sync_words_are_not_decoded_and_either_sign_will_do(self):
        source, sync = np.random.default_rng(3), bits_of_hex("1acffc1d")
        for spec, frames in (("golay:20,8", 1), (POLAR, 3)):
            code = gcd.code(spec)
            sent = send(code, 20 * frames, awgn, 9)
            signs = source.choice([-1, 1], (20, 1))
            stream = np.hstack(
                [
                    source.normal(size=(20, 1000)),
                    np.tile(2.0 * sync - 1, (20, 1)),
                    signs * sent.llrs.reshape(20, -1),
                ]
            )
            finder = digital.correlate_access_code_tag_ff("".join(map(str, sync)), 1, "sync")
            bits, found = run_stream(
                np.append(stream, [0] * 50),
                finder,
                gcd.gcd_decoder(code, sync_tag="sync", frames_per_tag=frames, either_sign=True),
            )
            self.assertSame(bits, sent.payloads)
            self.assertSame(list(found["inverted"].values()), signs.repeat(frames) < 0)
        self.assertRaisesRegex(
            ValueError, "every inverted codeword", gcd.decoder, "golay:24,12", either_sign=True
        )

    def test_either_sign_is_the_code_with_its_inverses(self):
        code = gcd.code("random:20,7")
        doubled = gcd.code_from_generator([*code.generator_matrix(), [1] * 20])
        llrs = send(doubled, 500, awgn, 1).llrs
        found, expected = gcd.decoder(code, either_sign=True, soft_output=True).decode(
            llrs
        ), gcd.decoder(doubled, soft_output=True).decode(llrs)
        self.assertSame(np.column_stack([found.bits, found.inverted]), expected.bits)
        np.testing.assert_allclose(found.evidence, expected.evidence, atol=1e-3)
        np.testing.assert_allclose(found.confidence, expected.confidence, atol=0.02)

    def test_small_buffers_and_second_runs(self):
        for spec in ("golay:23,12", "polar:65536,32768,construction=matched"):
            code = gcd.code(spec)
            payload = np.random.default_rng(4).integers(0, 256, 3 * 4096 + 1)
            graph, source, sink = gr.top_block(), source_of(payload), blocks.vector_sink_b()
            chain = [
                source,
                gcd.linear_encoder(code, packed=True),
                gcd.gcd_decoder(code, input="bits", packed=True),
            ]
            for block in chain:
                block.set_max_output_buffer(4096)
                block.set_max_noutput_items(100)
            graph.connect(*chain, sink)
            for _ in range(2):
                graph.run()
                self.assertSame(sink.data(), payload[:-1])
                source.rewind()
                sink.reset()

    def test_blocks_join_under_lock_and_find_their_frames_after_it(self):
        code = gcd.code("polar:16384,8192,crc=crc32,construction=matched")
        graph, source = gr.top_block(), source_of(
            np.random.default_rng(5).integers(0, 2, 999), repeat=True
        )
        graph.connect(source, blocks.null_sink(1))
        graph.start()
        decoder, sink = (
            gcd.gcd_decoder(code, input="bits", list_size=32, threads=2, tags=True),
            blocks.vector_sink_b(),
        )
        for joins in (True, False, False, False):
            graph.lock()
            if joins:
                graph.connect(source, gcd.linear_encoder(code), decoder, sink)
            graph.unlock()
            sink.reset()
            wait_until(lambda: decoder.nitems_written(0) > 20 * code.k)
        self.assertTrue(stops_within(graph, 10))
        self.assertEqual(
            {pmt.to_bool(each.value) for each in sink.tags() if str(each.key) == "ok"}, {True}
        )

    def test_locking_loses_no_pdu(self):
        code = gcd.code("polar:1024,512,crc=crc11")
        sent = send(code, 1500, awgn, 4)
        for decoder in (
            gcd.pdu_decoder(code, list_size=64),
            fec.async_decoder(gcd.fec_decoder(code, list_size=64), False, False),
        ):
            graph, store = gr.top_block(), blocks.message_debug()
            graph.msg_connect(decoder, "out", store, "store")
            for llrs in sent.llrs:
                decoder._post(pmt.intern("in"), pdu(llrs))
            graph.start()
            for locks in range(1, 6):
                wait_until(lambda: store.num_messages() >= locks)
                graph.lock()
                graph.unlock()
            wait_until(lambda: store.num_messages() == 1500, 20)
            self.assertTrue(stops_within(graph, 10))
            self.assertSame(
                [pmt.u8vector_elements(pmt.cdr(store.get_message(at))) for at in range(1500)],
                sent.payloads,
            )

    def test_options_that_contradict_are_refused(self):
        for expected, options in (
            ("needs a sync_tag", {"frames_per_tag": 1}),
            ("cannot be combined", {"sync_tag": "a", "length_tag": "b"}),
            ("use auto, pass or drop", {"on_fail": "port"}),
            ("the keys are ok, exact", {"tag_keys": ["good"]}),
            (r"holds 'a\?b'", {"tag_keys": ["a\nb"]}),
        ):
            self.assertRaisesRegex(ValueError, expected, gcd.gcd_decoder, POLAR, **options)
