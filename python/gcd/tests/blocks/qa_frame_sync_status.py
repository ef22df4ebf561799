# SPDX-License-Identifier: GPL-3.0-or-later
"""The port "status" of frame_sync."""
import os

import numpy as np
import pmt
from gnuradio import blocks, gcd, gr

from support import TestCase, run_stream, source_of, stored_in, wait_until

CODE = gcd.code("polar:256,128,crc=crc11")


class Watched:
    def __init__(self, source, **options):
        self.graph, self.store = gr.top_block(), blocks.message_debug()
        self.sync, self.sink = gcd.frame_sync(CODE, **options), blocks.vector_sink_f()
        self.graph.connect(source, self.sync, self.sink)
        self.graph.msg_connect(self.sync, "status", self.store, "store")

    def reports(self):
        return [pmt.to_python(each) for each in stored_in(self.store)]


class qa_frame_sync_status(TestCase):
    def setUp(self):
        super().setUp()
        self.source = np.random.default_rng(1)

    def sent(self, frames, **options):
        payloads = self.source.integers(0, 2, (frames, CODE.k))
        return 2.0 * run_stream(payloads, gcd.polar_encoder(CODE, **options))[0] - 1

    def noisy(self, stream, sigma=0.5):
        return stream + self.source.normal(0, sigma, len(stream))

    def test_es_n0_is_the_channels_from_soft_and_from_hard_bits(self):
        for sigma, bits, shape in ((0.1, 1, np.array), (0.6, 2, np.array), (0.6, 1, np.sign)):
            stream = 7 * shape(self.noisy(self.sent(50), sigma))
            watched = Watched(source_of(stream), bits_per_symbol=bits)
            watched.graph.run()
            last = watched.reports()[-1]
            self.assertAlmostEqual(
                last.pop("es_n0"), 10 * np.log10(bits / 2 / sigma**2), delta=0.6
            )
            self.assertEqual(last, {"locked": True, "frames": 50, "missed_frames": 0})

    def test_the_frames_of_each_outage_are_counted(self):
        for options in ({}, {"sync_word": "0x1ACFFC1D", "frames_per_word": 4}):
            groups = self.sent(400, **options).reshape(100, -1)
            groups[:5] = groups[20:50] = groups[70:] = 0
            watched = Watched(source_of(self.noisy(groups.ravel())), **options)
            watched.graph.run()
            last = watched.reports()[-1]
            self.assertTrue(np.isnan(last.pop("es_n0")))
            self.assertEqual(last, {"locked": False, "frames": 140, "missed_frames": 240})
            locks = [pmt.to_python(each.value) for each in watched.sink.tags()]
            self.assertEqual([each["missed"] for each in locks], [0, 120])

    def test_an_outage_shows_while_it_lasts_and_so_does_an_input_that_stalls(self):
        reading, writing = os.pipe()
        watched = Watched(blocks.file_descriptor_source(gr.sizeof_float, reading))
        watched.graph.start()
        self.addCleanup(lambda: (os.close(writing), watched.graph.wait()))

        def send(stream, is_shown):
            os.write(writing, self.noisy(stream).astype(np.float32).tobytes())
            wait_until(lambda: any(map(is_shown, watched.reports())))

        send(self.sent(20), lambda report: report["frames"] == 20 and not report["locked"])
        for outage in (100, 200):
            send(np.zeros(100 * CODE.n), lambda report: report["missed_frames"] > outage - 40)
        send(self.sent(20), lambda report: report["frames"] == 40)
        counts = [report["missed_frames"] for report in watched.reports()]
        self.assertEqual(counts, sorted(counts))
        self.assertEqual(counts[-1], 200)
