# SPDX-License-Identifier: GPL-3.0-or-later
"""packet_sender and packet_receiver."""
import itertools
import os
import time

import numpy as np
import pmt
from gnuradio import analog, blocks, digital, gcd, gr
from gnuradio.gcd import link
from gnuradio.gcd.link.impairments import impairments

from record_model import record, records_in
from support import STORED, TestCase, malformed_pdus, source_of, sent_to, wait_until

POLAR = "polar:256,128,crc=crc11"


def packets_of(sizes, seed=1):
    source = np.random.default_rng(seed)
    return [source.bytes(size) for size in sizes]


def contents(store):
    return [bytes(pmt.u8vector_elements(pmt.cdr(each))) for each in sent_to(store)]


def sent_stream(packets, code=link.DEFAULT_CODE, **options):
    graph, sender, sink = (
        gr.top_block(),
        link.packet_sender(code, **options),
        blocks.vector_sink_b(),
    )
    graph.connect(sender, sink)
    for packet in packets:
        sender.send(packet)
    sender.end()
    graph.run()
    return bytes(sink.data())


def received(items, code=link.DEFAULT_CODE):
    """The packets, and the last status."""
    graph, receiver = gr.top_block(), link.packet_receiver(code)
    store, status = blocks.message_debug(), blocks.message_debug()
    graph.connect(source_of(np.frombuffer(items, np.uint8)), receiver)
    graph.msg_connect(receiver, "out", store, "store")
    graph.msg_connect(receiver, "status", status, "store")
    graph.run()
    return contents(store), pmt.to_python(sent_to(status)[-1])


class Link(gr.top_block):
    """A sender and a receiver around the burst link, or around a modem with frame sync."""

    def __init__(self, code, is_burst=False, word="", rate=None, encoder={}, decoder={}):
        super().__init__()
        self.sender, self.receiver = link.packet_sender(code), link.packet_receiver(code)
        self.store, self.is_burst = blocks.message_debug(), is_burst
        self.bits_an_item = 8 if decoder.get("packed") else 1
        self.msg_connect(self.receiver, "out", self.store, "store")
        if is_burst:
            self.first, last = link.burst_transmitter(code), link.burst_receiver(code)
            self.connect(self.sender, self.first, *impairments(4, 0.005, 50), last)
            self.msg_connect(last, "out", self.receiver, "in")
            return
        self.first, channel = gcd.linear_encoder(code, sync_word=word, **encoder), blocks.add_ff()
        clock = [blocks.throttle(gr.sizeof_float, rate)] if rate else []
        self.connect(analog.noise_source_f(analog.GR_GAUSSIAN, 0.25, 1), (channel, 1))
        self.connect(
            self.sender,
            self.first,
            digital.chunks_to_symbols_bf([-1, 1]),
            *clock,
            blocks.skiphead(gr.sizeof_float, 5),
            channel,
            gcd.frame_sync(code, word),
            gcd.gcd_decoder(code, **decoder),
            self.receiver,
        )

    def bits_under_way(self):
        if self.is_burst:
            return 8 * (self.sender.nitems_written(0) - self.first.nitems_read(0))
        return self.sender.nitems_written(0) - self.receiver.nitems_read(0) * self.bits_an_item

    def carry(self, packets):
        for packet in packets:
            self.sender.send(packet)
        self.sender.end()
        self.run()
        return contents(self.store)


class qa_packet_link(TestCase):
    def test_the_sender_writes_the_format_of_the_manual(self):
        packets = packets_of([1, 65535, *range(225, 260), *range(480, 520)]) + [bytes(2000)]
        stream = sent_stream(packets)
        found = list(records_in(stream))
        self.assertEqual([each.packet for each in found if each.packet], packets)
        self.assertEqual(
            [each.number for each in found[: len(packets) + 1]], [*range(len(packets) + 1)]
        )
        self.assertEqual([each.position for each in found], [each.span.start for each in found])
        self.assertEqual(len(stream) % 128, 0)

    def test_the_stored_sample_of_version_1_opens(self):
        packets, status = received((STORED / "packets-v1.bin").read_bytes())
        self.assertEqual(packets, [b"1", b"format 1", bytes(600), bytes(range(256)) * 2])
        self.assertEqual(status["lost_packets"], 0)

    def test_framing_costs_under_two_percent(self):
        for packets in (packets_of([1316] * 200), [bytes(1316)] * 200, [b"\xff" * 1316] * 200):
            self.assertLess(len(sent_stream(packets)), 1.02 * 200 * 1316)

    def test_a_lost_frame_costs_just_the_packets_that_it_touched(self):
        source = np.random.default_rng(2)
        for spec in (
            "golay:24,12",
            "polar:100,37,crc=crc8",
            "hamming:7,4",
            POLAR,
            link.DEFAULT_CODE,
        ):
            k = gcd.code(spec).k
            packets = packets_of(source.integers(4, 400, 300))
            stream = sent_stream(packets, spec)
            frames = np.unpackbits(np.frombuffer(stream, np.uint8)).reshape(-1, k)
            is_lost = source.random(len(frames)) < k / 5000
            is_lost[: 4000 // k] = is_lost[-4000 // k :] = False
            untouched = {
                each.packet
                for each in records_in(stream)
                if each.packet
                and not is_lost[8 * each.span.start // k : -(-8 * each.span.stop // k)].any()
            }
            self.assertLess(len(untouched), 270)
            kept = frames[~is_lost].ravel()
            for items in (kept, np.packbits(kept)):
                got, status = received(items.tobytes(), spec)
                # A packet that lost only a zero at its edge may arrive too.
                self.assertTrue(untouched <= set(got), spec)
                self.assertTrue(got == [each for each in packets if each in got], spec)
                self.assertEqual(status["lost_packets"], 300 - len(got), spec)
                self.assertEqual(status["lost_frames"], is_lost.sum(), spec)

    def test_a_wrong_frame_never_gives_a_wrong_packet(self):
        source, packets = np.random.default_rng(3), packets_of([40] * 3000)
        frames = np.frombuffer(sent_stream(packets, POLAR), np.uint8).reshape(-1, 16).copy()
        wrong = np.flatnonzero(source.random(len(frames) - 4) < 0.2)
        frames[wrong, source.integers(0, 16, len(wrong))] ^= 1 << source.integers(
            0, 8, len(wrong)
        ).astype(np.uint8)
        got, status = received(frames.tobytes(), POLAR)
        self.assertEqual(got, [each for each in packets if each in set(got)])
        self.assertEqual(len(got) + status["lost_packets"], 3000)
        self.assertTrue(800 < len(got) < 2000, len(got))

    def test_packets_come_once_from_senders_that_restart_repeat_and_take_turns(self):
        last = 2**32 - 1
        stream = [
            record(0, 7, 0, b"a"),
            record(0, 7, 0, b"a"),
            record(0, 8, 0, b"a"),  # another sender, or the same after a restart
            record(20, 7, 1, b"b"),
            record(40, 8, 2, b"c"),  # one is lost
            record(60, 7, 2, b"newer", version=2),
            record(80, 7, 4, b""),  # two more
            record(20, 7, 1, b"b"),
        ]
        got, status = received(b"".join(stream))
        self.assertEqual((got, status["lost_packets"]), ([b"a", b"a", b"b", b"c"], 3))
        got, status = received(record(last - 19, 9, last, b"d") + record(0, 9, 0, b"e"))
        self.assertEqual(
            (got, status["lost_packets"], status["lost_frames"]), ([b"d", b"e"], last, 0)
        )

    def test_the_receiver_survives_any_input(self):
        source = np.random.default_rng(4)
        junk = source.bytes(300_000) + b"\xff" * 200_000 + bytes(1000) + b"\2" * 70_000
        got, status = received(
            junk + record(0, 1, 0, bytes(65536)) + record(0, 1, 0, b"x"), "golay:24,12"
        )
        self.assertEqual((got, status["lost_packets"]), ([b"x"], 0))
        said = self.logged("from qa_packet_link import *\nreceived(bytes(range(256)) * 9)")
        self.assertIn("2304 bytes of frames held no packet", said)

    def test_any_length_crosses_the_burst_link(self):
        packets = packets_of([1316, 1, 127, 128, 65535, 36]) + [bytes(1316)]
        self.assertEqual(Link(link.DEFAULT_CODE, is_burst=True).carry(packets), packets)

    def test_any_length_crosses_frame_sync_with_any_code_and_packing(self):
        packets = packets_of(np.random.default_rng(1).integers(1, 300, 200)) + [bytes(3000)]
        for (spec, word), takes_bytes, gives_bytes in itertools.product(
            (
                (POLAR, ""),
                (POLAR, "0x1ACFFC1D"),
                ("polar:100,37,crc=crc8", ""),
                ("golay:24,12", "0x1ACFFC1D"),
            ),
            (False, True),
            (False, True),
        ):
            graph = Link(
                spec, word=word, encoder={"packed": takes_bytes}, decoder={"packed": gives_bytes}
            )
            self.assertTrue(graph.carry(packets) == packets, (spec, word, takes_bytes, gives_bytes))

    def test_a_lone_packet_goes_out_and_waits_behind_little_idle_fill(self):
        for graph in (
            Link(link.DEFAULT_CODE, is_burst=True),
            Link(POLAR, rate=2e5),
            Link("polar:100,37,crc=crc8", rate=2e5, decoder={"packed": True}),
        ):
            graph.start()
            self.addCleanup(graph.wait)
            self.addCleanup(graph.stop)
            packets, backlogs = packets_of(range(1, 200, 25)), []
            for count, packet in enumerate(packets, 1):
                time.sleep(0.15)
                backlogs.append(graph.bits_under_way())
                graph.sender.send(packet)
                wait_until(lambda: graph.store.num_messages() == count, 20)
            self.assertEqual(contents(graph.store), packets)
            # Buffers that were kept full would hold 100000 bits and more.
            self.assertLess(np.median(backlogs), 10_000)

    def test_idle_fill_varies_and_only_goes_where_it_is_needed(self):
        graph, sender, sink = gr.top_block(), link.packet_sender(POLAR), blocks.vector_sink_b()
        graph.connect(sender, gcd.linear_encoder(POLAR), blocks.head(1, 256 * 2000), sink)
        graph.run()
        self.assertGreater(len(np.unique(np.reshape(sink.data(), (2000, 256)), axis=0)), 1990)

        graph = Link(link.DEFAULT_CODE, is_burst=True)
        graph.start()
        graph.sender.send(b"lone")
        wait_until(lambda: graph.first.nitems_read(0) == 2 * 128, 20)  # it, and then the counts
        time.sleep(0.6)
        self.assertEqual(graph.first.nitems_read(0), 2 * 128)
        graph.stop()
        graph.wait()

    def test_the_queue_is_bounded_and_both_ends_count_what_it_drops(self):
        graph, sink = gr.top_block(), blocks.vector_sink_b()
        sender, packets = link.packet_sender(queue_bytes=20_000), packets_of([1000] * 100)
        graph.connect(sender, sink)
        for message in [*malformed_pdus()[:-2], pmt.cons(pmt.PMT_NIL, pmt.make_u8vector(65536, 0))]:
            sender._post(pmt.intern("in"), message)
        for packet in packets:
            sender.send(packet)
        sender.end()
        graph.run()
        got, status = received(bytes(sink.data()))
        self.assertTrue(15 <= len(got) <= 21, len(got))
        self.assertEqual(got, packets[: len(got)])
        self.assertEqual((sender.sent_count(), sender.malformed_count()), (len(got), 10))
        self.assertEqual((sender.dropped_count(), status["lost_packets"]), (100 - len(got),) * 2)

    def test_packets_go_on_after_the_flowgraph_was_locked(self):
        for graph in (Link(link.DEFAULT_CODE, is_burst=True), Link(POLAR, rate=2e5)):
            graph.start()
            for count, packet in enumerate(packets_of([5, 300, 70]), 1):
                graph.lock()
                graph.unlock()
                graph.sender.send(packet)
                wait_until(lambda: graph.store.num_messages() == count, 20)
            graph.stop()
            graph.wait()

    def test_memory_stays_flat_also_once_the_receiver_has_gone(self):
        def megabytes():
            with open("/proc/self/statm") as file:
                return int(file.read().split()[1]) * os.sysconf("SC_PAGESIZE") / 1e6

        count, packet = int(os.environ.get("GCD_SOAK_PACKETS", 60_000)), packets_of([300])[0]
        graph, sender, receiver = (
            gr.top_block(),
            link.packet_sender(POLAR),
            link.packet_receiver(POLAR),
        )
        graph.connect(
            sender, gcd.linear_encoder(POLAR), gcd.gcd_decoder(POLAR, input="bits"), receiver
        )
        graph.start()
        sizes = []
        for sent in range(1000, count + 1, 1000):
            for _ in range(1000):
                sender.send(packet)
            wait_until(lambda: receiver.delivered_count() == sent)
            sizes.append(megabytes())
        graph.stop()
        graph.wait()
        self.assertLess(max(sizes) - sizes[len(sizes) // 10], 2)

        graph, sender = gr.top_block(), link.packet_sender(queue_bytes=1 << 20)
        graph.connect(sender, blocks.throttle(1, 1000, True), blocks.null_sink(1))
        graph.start()
        sizes = []
        for sent in range(1000, count + 1, 1000):
            for _ in range(1000):
                sender.send(packet)
            wait_until(
                lambda: sender.sent_count() + sender.waiting_count() + sender.dropped_count()
                == sent
            )
            sizes.append(megabytes())
        graph.stop()
        graph.wait()
        self.assertLess(max(sizes) - sizes[len(sizes) // 10], 2)
