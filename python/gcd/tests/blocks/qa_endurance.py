# SPDX-License-Identifier: GPL-3.0-or-later
"""Long searches, and flowgraphs that see nothing but noise and rubbish."""
import os
import signal
import subprocess
import sys
import time

import numpy as np
import pmt
from gnuradio import blocks, gcd, gr
from gnuradio.gcd.listen import signals
from gnuradio.gcd._internal.snr import noisy_frames

from support import TestCase, malformed_pdus, pdu, source_of, stops_within, wait_until

# Each soak takes this many frames. GCD_SOAK_FRAMES=10000000 is the long form.
FRAMES = int(os.environ.get("GCD_SOAK_FRAMES", 1_000_000))
HOPELESS = dict(code="random:400,200", algorithm="gcd", max_queries=0, parallel_bits=12)


def resident_megabytes():
    return int(subprocess.check_output(["ps", "-o", "rss=", "-p", str(os.getpid())])) / 1024


def noise(shape):
    source = np.random.default_rng(1)
    values = source.standard_normal(shape, dtype=np.float32)
    rare = source.random(shape) < 0.0005
    values[rare] = source.choice([np.nan, np.inf, -np.inf, 0, 1e-42, 3e38], rare.sum())
    return values


class counter(gr.basic_block):
    """Unlike message_debug, it keeps only the latest message, and so takes no memory."""

    def __init__(self):
        super().__init__("counter", None, None)
        self.count, self.latest = 0, None
        self.message_port_register_in(pmt.intern("in"))
        self.set_msg_handler(pmt.intern("in"), self.take)

    def take(self, message):
        self.latest = message
        self.count += 1


class qa_endurance(TestCase):
    def test_ctrl_c_interrupts_an_unlimited_search(self):
        script = (
            "import numpy as np\nfrom gnuradio import gcd\n"
            f"decoder = gcd.decoder(**{HOPELESS})\nprint(flush=True)\n"
            "try:\n    decoder.decode(np.random.default_rng(1).standard_normal((100, 400)))\n"
            "except KeyboardInterrupt:\n    print(decoder.decode(-np.ones(400)).exact)"
        )
        process = self.start(
            sys.executable,
            "-c",
            script,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )
        process.stdout.readline()
        time.sleep(0.5)
        process.send_signal(signal.SIGINT)
        self.assertEqual(process.communicate(timeout=20)[0], b"True\n")

    def test_stopping_the_flowgraph_does_too(self):
        graph, messages = gr.top_block(), gcd.pdu_decoder(**HOPELESS)
        graph.connect(
            source_of(noise((100, 400))),
            gcd.gcd_decoder(threads=2, **HOPELESS),
            blocks.null_sink(1),
        )
        graph.msg_connect(messages, "out", blocks.message_debug(), "store")
        graph.start()
        messages._post(pmt.intern("in"), pdu(noise((100, 400))))
        time.sleep(0.5)
        self.assertTrue(stops_within(graph, 20))

    def test_at_its_memory_limit_a_search_returns_its_best(self):
        code = gcd.code("random:400,200")
        before = resident_megabytes()
        decoder = gcd.decoder(code, algorithm="gcd", max_queries=0, parallel_bits=0)
        result = decoder.decode(noisy_frames(code, 1, -3).llrs)
        self.assertTrue(result.queries[0] > 10**6 and not result.exact[0])
        self.assertSame(code.encode(result.bits), result.codewords)
        self.assertLess(resident_megabytes() - before, 256)

    def test_a_polar_decoder_is_small(self):
        code = gcd.code("polar:1024,512,crc=crc11")
        llrs = noisy_frames(code, 2, 2).llrs
        before = resident_megabytes()
        decoders = [gcd.decoder(code, list_size=32) for _ in range(300)]
        for decoder in decoders:
            decoder.decode(llrs)
        self.assertLess((resident_megabytes() - before) / 300, 1)

    def assertFlat(self, progress, total):
        wait_until(lambda: progress() >= total // 5, 600)
        settled = resident_megabytes()
        wait_until(lambda: progress() >= total, 3000)
        print(f"memory grew by {resident_megabytes() - settled:.1f} MB over {total} frames")
        self.assertLess(resident_megabytes() - settled, 8)

    def test_streams_survive_noise(self):
        for spec, options in (
            ("golay:24,12", {}),
            ("polar:64,24,crc=crc11", {"adaptive": True, "threads": 2}),
        ):
            code = gcd.code(spec)
            good = noisy_frames(code, 1, 12)
            values = np.concatenate([noise((19_999, code.n)), good.llrs])
            graph, decoder, sink = (
                gr.top_block(),
                gcd.gcd_decoder(code, **options),
                blocks.vector_sink_b(code.k),
            )
            after_noise = blocks.keep_one_in_n(code.k, len(values))
            graph.connect(
                source_of(values, repeat=True),
                decoder,
                blocks.tag_gate(1),
                blocks.stream_to_vector(1, code.k),
                after_noise,
                sink,
            )
            graph.start()
            self.assertFlat(lambda: len(sink.data()) // code.k * len(values), FRAMES)
            self.assertTrue(stops_within(graph, 20))
            self.assertTrue((np.reshape(sink.data(), (-1, code.k)) == good.payloads).all())

    def test_messages_survive_noise_and_rubbish(self):
        code = gcd.code("polar:64,16,crc=crc32")
        good = noisy_frames(code, 1, 12)
        messages = (
            malformed_pdus()
            + [pdu(frames) for frames in noise((10, 100, code.n))]
            + [pdu(good.llrs)]
        )
        graph, decoder, sink = (gr.top_block(), gcd.pdu_decoder(code, on_fail="drop"), counter())
        graph.msg_connect(decoder, "out", sink, "in")
        graph.start()
        port, rounds = pmt.intern("in"), [0]

        def send_more():
            for _ in range(20):
                for message in messages:
                    decoder._post(port, message)
                rounds[0] += 1
            wait_until(lambda: decoder.empty_p(port) and sink.count == rounds[0])
            return 1000 * rounds[0]

        self.assertFlat(send_more, FRAMES)
        self.assertTrue(stops_within(graph, 20))
        self.assertEqual(decoder.malformed_count(), len(malformed_pdus()) * rounds[0])
        self.assertSame(pmt.to_python(pmt.cdr(sink.latest)), good.payloads)

    def test_the_receivers_memory_stays_flat(self):
        source = np.random.default_rng(1)
        squitters = [signals.mode_s_frame(b"\x8d" + source.bytes(10)) for _ in range(2000)]
        frames = [signals.with_fcs(source.bytes(20)) for _ in range(1100)]
        packets = [signals.cc11xx_levels(source.bytes(size)) for size in range(100)]
        audio = signals.discriminator_audio(
            signals.line_coded(signals.hdlc_bits(frames)), 48e3, 9600
        )
        for values, chain in (
            (signals.mode_s_samples(squitters, 2.4e6, source), [gcd.mode_s_receiver()]),
            (audio, [gcd.fsk_demodulator(48e3, 9600), gcd.hdlc_deframer()]),
            (
                np.exp(0.1j * np.pi * np.cumsum(audio, dtype=float)).astype(np.complex64),
                [gcd.fsk_iq_demodulator(48e3, 9600), gcd.hdlc_deframer()],
            ),
            (np.concatenate(packets), [gcd.crc_deframer("cc11xx")]),
        ):
            signals.noisy(values, 0.15, source).tofile(self.folder / "air")
            graph, status = gr.top_block(), chain[-1].status
            graph.connect(
                blocks.file_source(values.itemsize, str(self.folder / "air"), True), *chain
            )
            graph.start()
            wait_until(lambda: status().frames > 2000)
            before, enough = resident_megabytes(), status().frames + 15000
            wait_until(lambda: status().frames > enough)
            growth = resident_megabytes() - before
            graph.stop()
            graph.wait()
            self.assertLess(growth, 2)
