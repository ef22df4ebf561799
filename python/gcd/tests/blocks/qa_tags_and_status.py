# SPDX-License-Identifier: GPL-3.0-or-later
"""What a decoder block tells on default settings: news in tags, and counts on its port status."""
import numpy as np
import pmt
from gnuradio import blocks, gcd, gr
from gnuradio.gcd._internal.snr import noisy_frames
from gnuradio.pdu import pdu_to_tagged_stream

from support import (
    TestCase,
    malformed_pdus,
    pdu,
    run_stream,
    source_of,
    stored_in,
    tag,
    tell_done,
    wait_until,
)

GOLAY = gcd.code("golay:24,12")


def with_listener(block):
    """A flowgraph, and a function that gives the block's reports so far."""
    graph, sink = gr.top_block(), blocks.message_debug()
    graph.msg_connect(block, "status", sink, "store")
    return graph, lambda: [pmt.to_python(each) for each in stored_in(sink)]


def counts_of(result, **more):
    return {
        "frames": result.ok.size,
        "failed_frames": (~result.ok).sum(),
        "corrected": result.corrected.sum(),
        "packets": 0,
        "failed_packets": 0,
        **more,
    }


class qa_tags_and_status(TestCase):
    def test_only_frames_that_are_not_ok_get_a_tag(self):
        llrs = noisy_frames(GOLAY, 20_000, 4).llrs
        failed = np.flatnonzero(~gcd.decoder(GOLAY).decode(llrs).ok)
        self.assertTrue(200 < len(failed) < 800)
        marked = [0, failed[3], failed[3] + 1, 19_999]
        marks = [tag(24 * int(frame) + 5, "mark", int(frame)) for frame in marked]
        behind = blocks.pack_k_bits_bb(4), blocks.copy(1)
        self.assertEqual(
            run_stream(llrs, gcd.gcd_decoder(GOLAY), *behind, tags=marks)[1],
            {"ok": dict.fromkeys(3 * failed, False), "mark": {3 * each: each for each in marked}},
        )
        self.assertEqual(
            run_stream(llrs, gcd.gcd_decoder(GOLAY, packed=True, threads=2))[1],
            {"ok": dict.fromkeys(12 * failed // 8, False)},
        )

    def test_what_an_option_asks_for_is_on_every_frame(self):
        polar = "polar:64,24,crc=crc11"
        for spec, options, settings, keys in (
            (polar, {}, {}, []),
            (polar, {"soft_output": True}, {}, ["confidence", "soft_bits"]),
            (polar, {"either_sign": True}, {}, ["inverted"]),
            ("nr-dci:108,20,rnti=unknown", {}, {}, ["rnti"]),
            (polar, {"soft_output": True}, {"tag_keys": ["ok", "evidence"]}, ["ok", "evidence"]),
            (polar, {"soft_output": True, "either_sign": True}, {"tags": False}, []),
        ):
            code = gcd.code(spec)
            llrs = noisy_frames(code, 50, 12).llrs
            llrs[::3] *= -1 if "either_sign" in options else 1
            expected = gcd.decoder(code, **options).decode(llrs)
            _, tags = run_stream(llrs, gcd.polar_scl_gcd_decoder(code, **options, **settings))
            self.assertEqual(set(tags), set(keys), options)
            for key, found in tags.items():
                self.assertSame([found[code.k * at] for at in range(50)], getattr(expected, key))
        self.assertRaisesRegex(ValueError, "tags is 'all'", gcd.gcd_decoder, GOLAY, tags="all")

    def test_a_streams_last_report_has_all_its_frames(self):
        llrs = noisy_frames(GOLAY, 6000, 3).llrs
        result = gcd.decoder(GOLAY, min_evidence=2).decode(llrs)
        failed_packets = (~result.ok.reshape(-1, 3).all(axis=1)).sum()
        lengths = [tag(at, "len", 72) for at in range(0, llrs.size, 72)]
        for settings, tags, more in (
            ({"tags": False}, (), {}),
            ({"on_fail": "drop"}, (), {}),
            ({"length_tag": "len"}, lengths, {"packets": 2000, "failed_packets": failed_packets}),
        ):
            block = gcd.gcd_decoder(GOLAY, min_evidence=2, **settings)
            graph, reports = with_listener(block)
            graph.connect(source_of(llrs, tags), block, blocks.null_sink(1))
            graph.run()
            self.assertEqual(reports()[-1], counts_of(result, **more))
            self.assertLess(len(reports()), 100)

    def test_the_last_report_has_the_pdus_that_waited_behind_the_end(self):
        llrs = noisy_frames(GOLAY, 6000, 3).llrs.reshape(-1, 2, 24)
        result = gcd.decoder(GOLAY, min_evidence=2).decode(llrs)
        block = gcd.pdu_decoder(GOLAY, min_evidence=2)
        graph, reports = with_listener(block)
        for message in [*map(pdu, llrs), *malformed_pdus()]:
            block._post(pmt.intern("in"), message)
        tell_done(block)
        graph.run()
        more = {"failed_packets": (~result.ok.all(axis=1)).sum(), "malformed": 11}
        self.assertEqual(reports()[-1], counts_of(result, packets=3000, **more))

    def test_reports_go_on_while_nothing_comes_and_after_unlock(self):
        llrs = noisy_frames(GOLAY, 5, 9).llrs
        feeder, stream = pdu_to_tagged_stream(gr.types.float_t, "n"), gcd.gcd_decoder(GOLAY)
        packets = gcd.pdu_decoder(GOLAY)
        for block, entry, port in ((stream, feeder, "pdus"), (packets, packets, "in")):
            graph, reports = with_listener(block)
            if block is stream:
                graph.connect(feeder, block, blocks.null_sink(1))
            graph.start()
            self.addCleanup(lambda graph=graph: (graph.stop(), graph.wait()))
            for frames in (5, 10):
                entry.to_basic_block()._post(pmt.intern(port), pdu(llrs))
                wait_until(lambda: [each["frames"] for each in reports()].count(frames) > 1, 10)
                graph.lock()
                graph.unlock()

    def test_a_block_outlives_the_listener_of_an_earlier_flowgraph(self):
        self.logged(
            "from qa_tags_and_status import *\n"
            "sent, block = noisy_frames(GOLAY, 50, 9), gcd.gcd_decoder(GOLAY)\n"
            "graph, reports = with_listener(block)\n"
            "graph.connect(source_of(sent.llrs), block, blocks.null_sink(1))\n"
            "graph.run()\n"
            "del graph, reports\n"
            "assert (run_stream(sent.llrs, block)[0] == sent.payloads.ravel()).all()"
        )
