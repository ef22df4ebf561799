# SPDX-License-Identifier: GPL-3.0-or-later
"""frame_sync and the encoders' sync word, with GNU Radio's own modem between them."""
import numpy as np
import pmt
from gnuradio import blocks, channels, digital, filter, gcd, gr

from support import SPECS, TestCase, bits_of_hex, run_stream, source_of, tag

WORD = "0x1ACFFC1D"
WORD_BITS = bits_of_hex(WORD[2:])
CODE = gcd.code("polar:256,128,crc=crc11")


def through_modem(payloads, word, bits_per_symbol, degrees, noise):
    """The soft bits behind Symbol Sync and a Costas loop."""
    points = digital.constellation_bpsk() if bits_per_symbol == 1 else digital.constellation_qpsk()
    graph, sink = gr.top_block(), blocks.vector_sink_c()
    graph.connect(
        source_of(payloads),
        gcd.polar_encoder(CODE, packed_output=True, sync_word=word),
        digital.generic_mod(points, False, 4, True, 0.35),
        blocks.multiply_const_cc(1 / abs(points.points()[0])),
        channels.channel_model(
            noise, 1e-5, 1.00005, [np.exp(1j * np.radians(degrees))], degrees + 1
        ),
        filter.fir_filter_ccf(1, filter.firdes.root_raised_cosine(1, 4, 1, 0.35, 45)),
        digital.symbol_sync_cc(digital.TED_GARDNER, 4, 0.002, 1.0, 1.0, 0.005),
        digital.costas_loop_cc(0.01, 2**bits_per_symbol),
        sink,
    )
    graph.run()
    return np.array(sink.data(), np.complex64)


def soft_bits(symbols, bits_per_symbol):
    """GNU Radio's QPSK has its first bit on Q."""
    return np.stack([symbols.imag, symbols.real][2 - bits_per_symbol :], 1).ravel()


def right_frames(decoded, payloads):
    return len({*map(bytes, decoded.reshape(-1, CODE.k))} & {*map(bytes, payloads)})


class qa_frame_sync(TestCase):
    def setUp(self):
        super().setUp()
        self.source = np.random.default_rng(1)

    def test_behind_a_modem_it_gets_what_a_receiver_that_is_told_gets(self):
        payloads = self.source.integers(0, 2, (300, CODE.k), np.uint8)
        sent = 2.0 * CODE.encode(payloads) - 1
        for bits, noise in ((1, 2.1), (2, 1.4)):
            for word in ("", WORD):
                period, failures = CODE.n + 32 * bool(word), 0
                for degrees in range(0, 360, 45):
                    symbols = through_modem(payloads, word, bits, degrees, noise)
                    # What was sent shows the offset at which frame 100 came.
                    turns = [
                        soft_bits(symbols * 1j**each, bits) for each in range(0, 4, 3 - bits)
                    ]
                    near = slice(100 * period, 102 * period)
                    fits = np.array([np.correlate(each[near], sent[100]) for each in turns])
                    offset = fits.max(axis=0).argmax()
                    places = np.add.outer(offset + period * np.arange(298), np.arange(CODE.n))
                    # The loop may slip, so the turn is told for each frame.
                    frames = np.stack([each[places] for each in turns])
                    upright = frames[(frames * sent[:298]).sum(2).argmax(0), range(298)]
                    told = right_frames(
                        gcd.decoder(CODE, list_size=8).decode_bits(upright), payloads
                    )
                    decoded, _ = run_stream(
                        soft_bits(symbols, bits),
                        gcd.frame_sync(CODE, word, bits_per_symbol=bits),
                        gcd.polar_scl_gcd_decoder(CODE, list_size=8),
                    )
                    case = (bits, word, degrees)
                    self.assertGreater(told, 240, case)
                    self.assertGreaterEqual(right_frames(decoded, payloads), 0.97 * told, case)
                    failures += 298 - told
                self.assertGreater(failures, 10)  # the noise is not negligible

    def test_the_encoder_sends_the_word_first_and_again_with_each_packet(self):
        code = gcd.code("golay:23,12")
        payloads = self.source.integers(0, 2, (7, code.k))
        words = code.encode(payloads)
        for packed in (False, True):
            encoder = gcd.linear_encoder(
                code, sync_word=WORD, frames_per_word=3, packed_output=packed
            )
            encoder.set_max_noutput_items(50)
            marks = [tag(frame * code.k, "frame", frame) for frame in range(7)]
            found, tags = run_stream(np.tile(payloads, (8, 1))[:24], encoder, tags=marks)
            expected = np.concatenate([WORD_BITS, *words[:3], WORD_BITS, *words[3:6], WORD_BITS])
            self.assertSame((np.unpackbits(found) if packed else found)[: len(expected)], expected)
            starts = np.array([0, 55, 78, 101, 156, 179, 202]) // (8 if packed else 1)
            self.assertEqual(tags["frame"], dict(zip(starts, range(7))))
        encoder = gcd.linear_encoder(code, sync_word=WORD, frames_per_word=3, length_tag="len")
        found, tags = run_stream(
            payloads[:6], encoder, tags=[tag(0, "len", 48), tag(48, "len", 24)]
        )
        parts = [WORD_BITS, *words[:3], WORD_BITS, words[3], WORD_BITS, *words[4:6]]
        self.assertSame(found, np.concatenate(parts))
        self.assertEqual(tags["len"], {0: 156, 156: 78})

    def test_each_lock_is_tagged_and_other_tags_move_to_their_frames(self):
        sent = 2.0 * CODE.encode(self.source.integers(0, 2, (20, CODE.k))) - 1
        gap = self.source.normal(size=3001)
        stream = np.concatenate([gap, sent[:10].ravel(), gap, -sent[10:].ravel()])
        marks = [tag(5, "early", 1), tag(6, "early", 2), tag(3001 + 600, "inside", 3)]
        graph, sink = gr.top_block(), blocks.vector_sink_f()
        graph.connect(source_of(stream, marks), gcd.frame_sync(CODE), sink)
        graph.run()
        self.assertSame(np.sign(sink.data()), sent)
        upright = {"inverted": False, "swapped": False, "mirrored": False}
        self.assertEqual(
            [(each.offset, str(each.key), pmt.to_python(each.value)) for each in sink.tags()],
            [
                (0, "frame_lock", {**upright, "offset": 3001, "missed": 0}),
                (0, "early", 2),
                (512, "inside", 3),
                (2560, "frame_lock", {**upright, "offset": 8562, "inverted": True, "missed": 11}),
            ],
        )

    def test_every_kind_of_code_with_and_without_a_word(self):
        for spec in (*SPECS, "crc:64,48,poly=crc16", "ft8", "bch:63,45,puncture=3"):
            code = gcd.code(spec)
            payloads = self.source.integers(0, 2, (120, code.k))
            for word, frames in (("", 1), (WORD, 6)):
                settings = {"sync_word": word, "frames_per_word": frames}
                sent, _ = run_stream(payloads, gcd.linear_encoder(code, **settings))
                stream = np.concatenate([np.zeros(77), 2.0 * sent - 1, np.zeros(999)])
                stream *= self.source.normal(1, 0.2, len(stream))
                sync = gcd.frame_sync(code, **settings)
                sync.set_log_level("error")
                decoded, _ = run_stream(stream, sync, gcd.gcd_decoder(code))
                self.assertEqual(decoded.tolist(), payloads.ravel().tolist(), (spec, word))

    def test_its_llrs_make_the_confidence_true(self):
        code = gcd.code("bch:31,21")
        payloads = self.source.integers(0, 2, (4000, code.k))
        sent, _ = run_stream(payloads, gcd.linear_encoder(code, sync_word=WORD, frames_per_word=4))
        stream = 300 * (2.0 * sent - 1 + self.source.normal(0, 0.66, len(sent)))
        decoder = gcd.gcd_decoder(code, soft_output=True, list_size=4)
        decoded, tags = run_stream(stream, gcd.frame_sync(code, WORD, 4), decoder)
        wrong = (decoded.reshape(-1, code.k) != payloads).any(axis=1).sum()
        self.assertAlmostEqual((4000 - sum(tags["confidence"].values())) / wrong, 1, delta=0.2)

    def test_a_decoder_behind_a_modem_names_the_misalignment_once(self):
        lines = self.logged(
            "from qa_frame_sync import CODE, through_modem\n"
            "payloads = np.random.default_rng(1).integers(0, 2, (200, CODE.k))\n"
            "soft = through_modem(payloads, '', 1, 0, 0.1).real[: 190 * CODE.n]\n"
            "run_stream(soft, gcd.polar_scl_gcd_decoder(CODE))\n"
            "run_stream(soft, gcd.frame_sync(CODE), gcd.polar_scl_gcd_decoder(CODE))"
        ).splitlines()
        (line,) = (each for each in lines if "frames were not ok" not in each)
        self.assertRegex(line, "misaligned.*frame_sync")

    def test_a_sync_tag_that_never_comes_is_logged_once(self):
        lines = self.logged(
            "from qa_frame_sync import CODE\n"
            "for frames, tags in ((500, []), (3, []), (500, [tag(1000, 'sync')])):\n"
            "    decoder = gcd.polar_scl_gcd_decoder(CODE, sync_tag='sync', frames_per_tag=1)\n"
            "    run_stream(-np.ones(frames * CODE.n), decoder, tags=tags)"
        ).splitlines()
        self.assertEqual(len(lines), 2)
        for line in lines:
            self.assertRegex(line, "no tag 'sync' has come.*frame_sync")

    def test_bad_settings_name_their_cause(self):
        for make in (gcd.frame_sync, gcd.polar_encoder):
            for expected, options in (
                ("leading zeros", {"sync_word": 0x1ACFFC1D}),
                ("must be bits such as", {"sync_word": "hello"}),
                ("frames_per_word is -1", {"sync_word": WORD, "frames_per_word": -1}),
                ("needs a sync_word", {"frames_per_word": 4}),
            ):
                with self.assertRaisesRegex(ValueError, expected):
                    make(CODE, **options)
