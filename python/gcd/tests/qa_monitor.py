# SPDX-License-Identifier: GPL-3.0-or-later
import numpy as np
from gnuradio import gcd, gr
from gnuradio.gcd.monitor import error_counter
from gnuradio.gcd.snr import noisy_frames

from support import TestCase, source_of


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
