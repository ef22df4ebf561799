# SPDX-License-Identifier: GPL-3.0-or-later
import numpy as np
from gnuradio import blocks, digital, gcd, gr
from gnuradio.gcd.monitor import error_counter
from gnuradio.gcd._internal.snr import noisy_frames

from support import TestCase, run_stream, source_of, tag


class qa_monitor(TestCase):
    def test_it_counts_what_numpy_does_however_the_stream_is_cut(self):
        code = gcd.code("polar:64,21,crc=crc6")
        sent = noisy_frames(code, 800, 1)
        result = gcd.decoder(code).decode(sent.llrs)
        wrong = result.bits != sent.payloads
        seen = [800, result.corrected.sum(), (~result.ok).sum()]
        for packed, has_sent in ((False, True), (True, True), (False, False)):
            graph, counter = gr.top_block(), error_counter(code, has_sent=has_sent, packed=packed)
            counter.set_max_noutput_items(13)
            graph.connect(source_of(sent.llrs), gcd.gcd_decoder(code, packed=packed), counter)
            if has_sent:
                payloads = np.packbits(sent.payloads) if packed else sent.payloads
                graph.connect(source_of(payloads), (counter, 1))
            graph.run()
            known = [wrong.any(axis=1).sum(), wrong.sum()] if has_sent else [0, 0]
            self.assertEqual(list(counter.tally()), seen + known)
        self.assertGreater(min(seen), 50)

    def test_it_asks_a_decoder_beyond_other_blocks_and_only_for_its_own_run(self):
        code = gcd.code("golay:24,12")
        llrs = noisy_frames(code, 3000, 3).llrs
        corrected = gcd.decoder(code).decode(llrs).corrected.sum()
        for tags, expected in (("auto", corrected), (True, corrected), (False, 0)):
            graph, decoder = gr.top_block(), gcd.gcd_decoder(code, tags=tags)
            counter = error_counter(code, has_sent=False, packed=True)
            graph.connect(source_of(llrs), decoder, blocks.pack_k_bits_bb(8), counter)
            graph.run()
            self.assertEqual(counter.tally().corrected, expected)
            graph.disconnect_all()
            self.assertEqual("corrected" in run_stream(llrs, decoder)[1], tags is True)

    def test_it_counts_lost_frames_and_finds_its_place_again(self):
        for spec in ("polar:64,21,crc=crc6", "hamming:7,4", "polar:256,128"):
            code, source = gcd.code(spec), np.random.default_rng(1)
            sent = source.integers(0, 2, (3000, code.k))
            decoded = sent.copy()
            decoded[[5, 700, 701, 2999], :2] ^= 1
            strays = 1 - sent[2000:2003]
            parts = [decoded[1:30], decoded[31:900], decoded[1500:2000], strays, decoded[2000:]]
            for at_once in (500, 100_000):
                graph, counter = gr.top_block(), error_counter(code)
                counter.set_max_noutput_items(at_once)
                graph.connect(source_of(np.concatenate(parts)), counter)
                graph.connect(source_of(sent), (counter, 1))
                graph.run()
                found = counter.tally()
                self.assertEqual((found.frames, counter.lost_frames()), (2401, 602), spec)
                self.assertEqual(found.wrong_frames, 7, spec)

    def test_missed_sync_tags_never_stall_the_link(self):
        code = gcd.code("golay:24,12")
        payloads = np.random.default_rng(1).integers(0, 2, (100_000, code.k))
        for missed in (1, 600, 90_000):  # the last is more than the counter remembers
            frames = [*range(10), *range(10 + missed, 10 + missed + 2000)]
            marks = [tag(frame * code.k, "sync") for frame in frames]
            graph, fork, counter = gr.top_block(), blocks.copy(1), error_counter(code)
            graph.connect(
                source_of(payloads[: frames[-1] + 1], marks),
                fork,
                gcd.linear_encoder(code),
                digital.chunks_to_symbols_bf([-1, 1]),
                gcd.gcd_decoder(code, sync_tag="sync", frames_per_tag=1),
                counter,
            )
            graph.connect(fork, (counter, 1))
            graph.run()
            self.assertEqual(counter.tally(), (2010, 0, 0, 0, 0))
            self.assertEqual(counter.lost_frames(), missed)

    def test_an_endless_source_of_its_own_is_held_to_the_decoders_pace(self):
        code, source = gcd.code("golay:24,12"), np.random.default_rng(1)
        payloads = source.integers(0, 2, (5000, code.k))
        graph, counter = gr.top_block(), error_counter(code)
        graph.connect(source_of(payloads), blocks.throttle(1, 1e5), counter)
        graph.connect(source_of(payloads, repeat=True), (counter, 1))
        graph.run()
        self.assertEqual((counter.tally(), counter.lost_frames()), ((5000, 0, 0, 0, 0), 0))
