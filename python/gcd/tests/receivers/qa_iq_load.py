# SPDX-License-Identifier: GPL-3.0-or-later
"""No input makes the receivers of complex samples work much harder than AIS's does on noise."""
import time

import numpy as np
from gnuradio import blocks, gcd, gr
from gnuradio.gcd._internal.sources import Samples
from gnuradio.gcd.listen import receive, signals
from gnuradio.gcd.listen.air import Transmitter, on_air
from gnuradio.gcd.listen.protocols import PROTOCOLS, Settings

from support import TestCase

RATE = 96000
TIMES = np.arange(3 * RATE) / RATE


def buzz(count, height):
    """Up for 1 ms in 10."""
    return np.where(np.arange(count) % (RATE // 100) < RATE // 1000, height, 1)


def listen_to_ais(graph, source):
    settings = Settings(162e6, None, None, True, None)
    return PROTOCOLS["ais"].build(graph, Samples(source, RATE, 162e6), settings)


def demodulate(graph, source):
    chain = gcd.fsk_iq_demodulator(RATE, 9600, 30e3), blocks.null_sink(4)
    graph.connect(source, *chain)
    return chain


class qa_iq_load(TestCase):
    def setUp(self):
        super().setUp()
        self.source = np.random.default_rng(8)

    def cpu_time(self, build, samples):
        samples.astype(np.complex64).tofile(self.folder / "a.cf32")
        graph = gr.top_block()
        receivers = build(graph, blocks.file_source(8, str(self.folder / "a.cf32")))
        start = time.process_time()
        graph.run()
        del receivers
        return time.process_time() - start

    def held(self, values, rate):
        """Draws from `values`, `rate` times a second."""
        return self.source.choice(values, int(3 * rate) + 1)[(TIMES * rate).astype(int)]

    def test_hostile_inputs_cost_a_small_multiple_of_noise(self):
        def on_a_channel(hertz):
            return 10 * np.exp(2j * np.pi * np.cumsum(25e3 + hertz + 0 * TIMES) / RATE)

        noise = signals.noisy(np.zeros(len(TIMES), np.complex64), 1, self.source)
        inputs = {
            "buzz": noise * buzz(len(noise), 10),
            "level steps": noise * self.held([1, 3, 10, 30], 100),
            "a carrier": noise + on_a_channel(0),
            "a keyed carrier": noise + on_a_channel(0) * self.held([0, 1], 60),
            "a hopping carrier": noise + on_a_channel(self.held(np.arange(-9e3, 9e3), 150)),
            "FSK at another rate": noise + on_a_channel(self.held([-9e3, 9e3], 7000)),
            "PSK": noise + on_a_channel(0) * self.held([1, 1j, -1, -1j], 18000),
        }
        usual = self.cpu_time(listen_to_ais, noise)
        for build in (listen_to_ais, demodulate):
            for name, samples in inputs.items():
                with self.subTest(build=build.__name__, input=name):
                    # Ratios are up to about 6, and 40 with no bound on the search.
                    self.assertLess(self.cpu_time(build, samples), 10 * usual)

    def test_bursts_are_heard_through_buzz(self):
        sent = [self.source.bytes(21) for _ in range(40)]
        levels = [signals.line_coded(signals.hdlc_bits([signals.with_fcs(x)], 4)) for x in sent]
        bursts = [Transmitter(9600, 2400).burst(each, RATE) for each in levels]
        air = on_air(bursts, 10, 100, self.source, gap=400)
        air += signals.noisy(0 * air, 0.4, self.source) * buzz(len(air), 3)
        found = receive(air, gcd.fsk_iq_demodulator(RATE, 9600), gcd.hdlc_deframer())
        self.assertGreater(len({frame.content for frame in found} & set(sent)), 34)
