# SPDX-License-Identifier: GPL-3.0-or-later
"""crc_deframer, hdlc_deframer and fsk_demodulator, on signals made here."""
import binascii
import zlib

import numpy as np
import pmt
from gnuradio import blocks, digital, gcd, gr
from gnuradio.gcd.listen import receive, signals
from scipy.signal import lfilter

import decoys
from support import TestCase, bits_of_hex, pdu, source_of, wait_until

TIGRISAT = "86a24040404060909c82a8928ee103f054494752495341542041424143555320424541434f4e"
AIS = "04577fd260200005e2955b1351003811ffa400c041"
LUCKY_7 = "80200000" + "00" * 31


def contents(values, *chain):
    return [frame.content for frame in receive(values, *chain)]


def levels_of(content, lowest_first=False):
    return 2.0 * signals.bits_of(content, lowest_first) - 1


def messages_of(values, *chain):
    graph, sink = gr.top_block(), blocks.message_debug()
    graph.connect(source_of(values), *chain)
    graph.msg_connect(chain[-1], "out", sink, "store")
    graph.start()
    wait_until(sink.num_messages)
    graph.wait()
    return [sink.get_message(index) for index in range(sink.num_messages())]


class Case(TestCase):
    def setUp(self):
        super().setUp()
        self.source = np.random.default_rng(7)

    def assertGains(self, sent, values, make_chain, factor=1.5):
        """Repairs bring many more frames, and no wrong one."""
        plain, repaired = (receive(values, *make_chain(repair=each)) for each in (False, True))
        self.assertLessEqual({frame.content for frame in repaired}, set(sent))
        self.assertEqual({frame.corrected for frame in plain}, {0})
        self.assertGreater(len(repaired), factor * len(plain))
        self.assertGreater(len(repaired), len(sent) / 2)


class qa_packets_with_a_crc(Case):
    def test_a_packet_from_the_air(self):
        whitening = [1, 0, 0, 0, 0, 1, 1, 1, 1]
        while len(whitening) < 296:
            whitening.append(whitening[-9] ^ whitening[-4])
        bits = np.concatenate([bits_of_hex("aaaa2dd4"), bits_of_hex(LUCKY_7 + "482d") ^ whitening])
        for scale in (1e-6, -1, 3e4):
            (message,) = messages_of(
                scale * (2.0 * bits - 1), gcd.crc_deframer("si446x", length=35)
            )
            metadata = pmt.to_python(pmt.car(message))
            self.assertEqual(bytes(pmt.u8vector_elements(pmt.cdr(message))).hex(), LUCKY_7)
            self.assertEqual(
                [metadata[key] for key in ("corrected", "inverted", "offset")], [0, scale < 0, 32]
            )
            self.assertAlmostEqual(metadata["evidence"], 16, delta=0.1)

    def test_every_length(self):
        sent = [self.source.bytes(size) for size in range(256)]
        levels = np.concatenate([signals.cc11xx_levels(payload) for payload in sent])
        self.assertEqual(
            contents(levels, gcd.crc_deframer("cc11xx")),
            [bytes([len(payload)]) + payload for payload in sent],
        )

    def test_a_weak_error_anywhere_is_repaired_even_in_the_length(self):
        payload = self.source.bytes(12)
        clean = signals.cc11xx_levels(payload)
        places = range(32, len(clean))
        rows = np.tile(clean, (len(places), 1))
        rows[range(len(places)), places] *= -0.1
        frames = receive(rows.ravel(), gcd.crc_deframer("cc11xx"))
        self.assertEqual([frame.content for frame in frames], [b"\x0c" + payload] * len(places))
        self.assertEqual([frame.corrected for frame in frames], [0] * 16 + [1] * 120)
        strict = gcd.crc_deframer("cc11xx", repair=False, sync_errors=0)
        self.assertEqual(contents(rows.ravel(), strict), [])

    def test_other_layouts(self):
        body = self.source.bytes(20)

        def xmodem(content, order="big"):
            return binascii.crc_hqx(content, 0).to_bytes(2, order)

        crc32 = zlib.crc32(b"\x14" + body).to_bytes(4, "little")
        for content, crc, options in (
            (b"\x14" + body, crc32, {"crc": "crc-32", "lsb_first": True}),
            (b"\x14" + body, crc32, {"crc": "crc-32"}),
            (b"\x14" + body, crc32[::-1], {"crc": "crc-32", "crc_swapped": True}),
            (b"\x14" + body, xmodem(body), {"crc_covers_length": False}),
            (b"\x16" + body, xmodem(b"\x16" + body), {"length_adjust": -2}),
            (b"\xf8\x14" + body, xmodem(b"\xf8\x14" + body), {"length_field": (5, 11)}),
            (body, xmodem(body, "little"), {"length": 20, "crc_swapped": True}),
        ):
            with self.subTest(options):
                packet = levels_of(content + crc, options.get("lsb_first", False))
                packet[77] *= -0.1
                levels = np.concatenate([levels_of(b"\x55\x00\x93\x0b"), packet])
                deframer = gcd.crc_deframer(sync_word="0x00930B", **{"crc": "crc16", **options})
                self.assertEqual(contents(levels, deframer), [content])

    def test_repairs_in_noise(self):
        sent = [b"\x28" + self.source.bytes(40) for _ in range(300)]
        levels = np.concatenate([signals.cc11xx_levels(each[1:]) for each in sent])
        self.assertGains(
            sent,
            signals.noisy(levels, 0.37, self.source),
            lambda repair: [gcd.crc_deframer("cc11xx", repair=repair)],
            2,
        )

    def test_decoys_rarely_pass(self):
        self.assertLessEqual(decoys.false_packets(self.source, 10000, 0.38), 10)

    def test_bad_settings_name_their_cause(self):
        for expected, options in (
            ("preset is 'nrf'", {"preset": "nrf"}),
            ("sync_word is needed", {"preset": "none"}),
            ("leading zeros", {"sync_word": 0x2DD4}),
            ("sync_errors is 5", {"sync_errors": 5}),
            ("length is -1", {"length": -1}),
            ("length_field is 17 bits", {"length_field": (0, 17)}),
            ("crc99", {"crc": "crc99"}),
            ("min_evidence is nan", {"min_evidence": np.nan}),
        ):
            with self.assertRaisesRegex(ValueError, expected):
                gcd.crc_deframer(**{"preset": "cc11xx", **options})


class qa_hdlc(Case):
    def frames(self, count, size=40):
        header = self.source.bytes(16)
        return [header + self.source.bytes(size - 16) for _ in range(count)]

    def levels(self, frames, **line_code):
        return signals.line_coded(signals.hdlc_bits(map(signals.with_fcs, frames)), **line_code)

    def test_frames_from_the_air(self):
        for text, fcs, g3ruh in ((TIGRISAT, "f92f", True), (AIS, "2903", False)):
            levels = signals.line_coded(signals.hdlc_bits([bytes.fromhex(text + fcs)]), g3ruh=g3ruh)
            for sign in (1, -1):
                found = contents(sign * levels, gcd.hdlc_deframer(g3ruh=g3ruh))
                self.assertEqual(found, [bytes.fromhex(text)])

    def test_gnu_radios_transmitter_and_deframer_agree_with_us(self):
        sent = self.frames(20) + [b"\xff" * 30, b"\x7e" * 30]
        graph, framer = gr.top_block(), digital.hdlc_framer_pb("length")
        plain, coded = blocks.vector_sink_b(), blocks.vector_sink_b()
        graph.connect(framer, plain)
        graph.connect(
            framer,
            digital.diff_encoder_bb(2, digital.DIFF_NRZI),
            digital.scrambler_bb(0x21, 0, 16),
            coded,
        )
        graph.start()
        for frame in [bytes(20), *sent, bytes(20)]:
            framer.to_basic_block()._post(pmt.intern("in"), pdu(np.frombuffer(frame, np.uint8)))
        wait_until(lambda: min(len(plain.data()), len(coded.data())) > 24 * 8 * 40 + 400)
        graph.stop()
        graph.wait()
        for sink, options in ((plain, {"nrzi": False}), (coded, {"g3ruh": True})):
            found = contents(2.0 * np.array(sink.data()) - 1, gcd.hdlc_deframer(**options))
            self.assertEqual([each for each in found if any(each)], sent)
        bits = np.array(plain.data(), np.uint8)
        theirs = messages_of(bits, digital.hdlc_deframer_bp(15, 500))[1]
        ours = messages_of(2.0 * bits - 1, gcd.hdlc_deframer(nrzi=False))[1]
        self.assertTrue(pmt.equal(pmt.cdr(theirs), pmt.cdr(ours)))

    def test_a_weak_error_anywhere_is_repaired_through_the_stuffing(self):
        frame = bytes.fromhex("fffe7e3f1f0ff8") + self.source.bytes(9) + bytes.fromhex("dfefbffb")
        for line_code in ({"nrzi": False}, {}, {"g3ruh": True}, {"nrzi": False, "g3ruh": True}):
            clean = self.levels([frame], **line_code)
            for place in range(24, len(clean) - 24):
                damaged = clean.copy()
                damaged[place] *= -0.1
                (found,) = receive(damaged, gcd.hdlc_deframer(**line_code))
                self.assertEqual((found.content, found.corrected), (frame, 1), place)

    def test_a_new_sender_needs_more_evidence(self):
        first, second = self.frames(2)
        stranger = bytes(16) + second[16:]
        parts = [self.levels([each]) for each in (second, first, stranger, second)]
        for index in (0, 2, 3):
            parts[index][200] *= -0.45  # about 7 bits of evidence are left
        self.assertEqual(contents(np.concatenate(parts), gcd.hdlc_deframer()), [first, second])

    def test_repairs_in_noise(self):
        sent = self.frames(300)
        self.assertGains(
            sent,
            signals.noisy(self.levels(sent, g3ruh=True), 0.37, self.source),
            lambda repair: [gcd.hdlc_deframer(g3ruh=True, repair=repair)],
            2,
        )

    def test_decoys_rarely_pass(self):
        self.assertLessEqual(decoys.false_hdlc(self.source, 10000, 0.36), 10)

    def test_audio_of_any_rate_level_offset_and_clock(self):
        sent = self.frames(30)
        for rate, baud, tones, ppm, gain, offset in (
            (48000, 9600, None, 0, 1, 0),
            (44100, 9600, None, 300, -1e-4, 3e-4),
            (22050, 9600, None, -300, 9000, -4000),
            (192000, 4800, None, 0, 1, 0),
            (8000, 1200, (1200, 2200), 0, 1, 0.5),
            (44100, 1200, (1200, 2200), 2000, 1e3, 0),
        ):
            with self.subTest(rate=rate, baud=baud):
                levels = self.levels(sent, g3ruh=not tones)
                audio = signals.discriminator_audio(levels, rate, baud * (1 + ppm / 1e6), tones)
                audio = gain * signals.noisy(audio, 0.1, self.source) + offset
                demodulator = gcd.fsk_demodulator(
                    rate, baud, **dict(zip(("mark", "space"), tones or ()))
                )
                found = contents(audio, demodulator, gcd.hdlc_deframer(g3ruh=not tones))
                self.assertEqual(found, sent)

    def test_lone_bursts_between_loud_noise_behind_a_narrow_filter(self):
        sent, parts = self.frames(40, 21), []
        for frame in sent:
            burst = signals.discriminator_audio(self.levels([frame]), 48000, 9600)
            parts += [self.source.normal(0, 3, self.source.integers(2000, 4000))]
            parts += [signals.noisy(burst, 0.15, self.source) + self.source.uniform(-0.5, 0.5)]
        audio = lfilter([0.4], [1, -0.6], np.concatenate(parts))
        found = contents(audio, gcd.fsk_demodulator(48000, 9600), gcd.hdlc_deframer())
        self.assertEqual(found, sent)

    def test_the_receivers_go_on_after_any_value(self):
        sent = self.frames(3)
        poison = np.repeat([np.nan, np.inf, 0, -np.inf, 3e38, -3e38, 1e-44, 0], 3000)
        levels, packet = self.levels(sent), signals.cc11xx_levels(b"after")
        audio = signals.discriminator_audio(levels, 48000, 9600)
        for values, chain, expected in (
            (levels, [gcd.hdlc_deframer()], sent),
            (packet, [gcd.crc_deframer("cc11xx")], [b"\x05after"]),
            (audio, [gcd.fsk_demodulator(48000, 9600), gcd.hdlc_deframer()], sent),
        ):
            mixed = np.concatenate([self.source.permutation(poison), poison, np.zeros(9000)])
            self.assertEqual(contents(np.concatenate([mixed, values]), *chain), expected)
