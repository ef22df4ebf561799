# SPDX-License-Identifier: GPL-3.0-or-later
"""What the monitors make of the status ports, with no reference stream."""
import numpy as np
import pmt
from gnuradio import blocks, gcd, gr
from gnuradio.gcd import link
from gnuradio.gcd.link.impairments import impairments
from gnuradio.gcd.monitor import error_counter, link_monitor

from support import TestCase, malformed_pdus, source_of, wait_until

POLAR = gcd.code("polar:256,128,crc=crc11")


def watched(graph, *sources, **settings):
    monitor = link_monitor(**settings)
    for each in sources:
        graph.msg_connect(each, "status", monitor, "status")
    return monitor


def through_a_fade(last):
    """Half of 2000 frames never arrive."""
    source = np.random.default_rng(1)
    soft = 2.0 * POLAR.encode(source.integers(0, 2, (2000, POLAR.k))) - 1
    soft[500:1500] = 0
    graph, sync, decoder = gr.top_block(), gcd.frame_sync(POLAR), gcd.gcd_decoder(POLAR)
    graph.connect(source_of(soft + source.normal(0, 0.4, soft.shape)), sync, decoder, last)
    monitor = watched(graph, sync, decoder)
    graph.run()
    return monitor


class qa_link_monitor(TestCase):
    def test_frames_that_never_arrive_are_lost(self):
        counter = error_counter(POLAR, has_sent=False)
        status = through_a_fade(counter).status()
        self.assertEqual((status.frames, status.lost_frames), (1000, 1000))
        self.assertEqual(counter.lost_frames(), 1000)
        self.assertAlmostEqual(status.es_n0, 10 * np.log10(1 / (2 * 0.4**2)), delta=0.5)

    def test_without_a_window_it_logs_a_line(self):
        said = self.logged("from qa_link_monitor import *\nthrough_a_fade(blocks.null_sink(1))")
        self.assertRegex(
            said, r"locked  Es/N0 \d\.\d dB  \d+ frames/s  frames 1000 \(1000 lost\)\n"
        )

    def test_the_burst_link_shows_its_signal_and_an_outage(self):
        graph, sender, packets = (
            gr.top_block(),
            link.packet_sender(idle=True),
            link.packet_receiver(),
        )
        receiver, gate = link.burst_receiver(), blocks.multiply_const_cc(1)
        clock = blocks.throttle(gr.sizeof_gr_complex, 1e6)
        graph.connect(
            sender, link.burst_transmitter(), clock, gate, *impairments(6, -0.01), receiver
        )
        graph.msg_connect(receiver, "out", packets, "in")
        monitor = watched(graph, receiver, packets, rate=1e6, quiet=True)
        graph.start()
        self.addCleanup(graph.wait)
        self.addCleanup(graph.stop)
        for _ in range(10):
            sender.send(bytes(1316))
        wait_until(lambda: monitor.status().packets == 10 and monitor.status().locked)
        self.assertRegex(monitor.describe(), r"locked  Es/N0 [56]\.\d dB  -10\.0\d kHz  [1-9]")
        gate.set_k(0)
        wait_until(lambda: not monitor.status().locked)
        self.assertRegex(monitor.describe(), r"^NO LOCK  \S+ kbit/s  packets 10 \(0 lost\)")
        sender.send(b"unheard")
        wait_until(lambda: sender.sent_count() == 11)
        written = clock.nitems_written(0)
        wait_until(lambda: clock.nitems_written(0) > written + 500_000)
        gate.set_k(1)
        wait_until(lambda: monitor.status().lost_packets == 1 and monitor.status().locked)
        self.assertGreater(monitor.status().lost_frames, 45)

    def test_any_message_is_survived(self):
        graph, source = gr.top_block(), blocks.message_strobe(pmt.PMT_NIL, 1000)
        monitor = link_monitor(quiet=True)
        graph.msg_connect(source, "strobe", monitor, "status")
        odd = [
            {"frames": "many", "locked": 3, "es_n0": np.inf},
            {"frames": 1e300, "delivered_bytes": -1, "lost_frames": np.nan, "level": 1j},
            {"frames": 5, "failed_frames": 1},
        ]
        graph.start()
        for message in malformed_pdus() + [pmt.to_pmt(each) for each in odd]:
            monitor.to_basic_block()._post(pmt.intern("status"), message)
        wait_until(lambda: monitor.status().frames == 4)
        graph.stop()
        graph.wait()
        self.assertIn("frames 4 (1 lost)", monitor.describe())

    def test_the_burst_receiver_takes_new_options(self):
        receiver = link.burst_receiver()
        receiver.set_option("list_size", 2)
        self.assertEqual(receiver.options()["list_size"], 2)
