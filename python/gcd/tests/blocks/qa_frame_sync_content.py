# SPDX-License-Identifier: GPL-3.0-or-later
"""frame_sync passes what was sent, and no carrier, idle fill, noise or pulse beside it."""
import numpy as np
import pmt
from gnuradio import blocks, gcd, gr

from support import TestCase, bits_of_hex, source_of, tag

WORD = "0x1ACFFC1D"
POLAR = "polar:256,128,crc=crc11"


def levels(text):
    return 2.0 * bits_of_hex(text) - 1


def sent(code, payloads, sync_word="", frames_per_word=1, **_):
    frames = 2.0 * code.encode(payloads) - 1
    groups = np.split(frames, range(frames_per_word, len(frames), frames_per_word))
    return np.concatenate([np.r_[levels(sync_word[2:]), each.ravel()] for each in groups])


def synchronised(code, stream, tags=(), **options):
    """A row of LLRs for each frame, and the tags."""
    graph, sync, sink = gr.top_block(), gcd.frame_sync(code, **options), blocks.vector_sink_f()
    sync.set_log_level("error")
    graph.connect(source_of(stream, tags), sync, sink)
    graph.run()
    return np.array(sink.data(), np.float32).reshape(-1, code.n), sink.tags()


class qa_frame_sync_content(TestCase):
    def setUp(self):
        super().setUp()
        self.source = np.random.default_rng(1)

    def payloads(self, code, frames):
        return self.source.integers(0, 2, (frames, code.k), np.uint8)

    def noisy(self, stream, sigma):
        return stream + self.source.normal(0, sigma, len(stream))

    def assert_passes(self, code, stream, payloads, case, **options):
        llrs, tags = synchronised(code, stream, **options)
        self.assertEqual(len(llrs), len(payloads), case)
        self.assertTrue((gcd.decoder(code).decode_bits(llrs) == payloads).all(), case)
        return tags

    def lost(self, code, llrs, payloads):
        decoded = gcd.decoder(code).decode_bits(np.float32(llrs))
        return len({*map(bytes, payloads)} - {*map(bytes, decoded)})

    def test_no_carrier_or_idle_fill_passes_before_between_or_after_signals(self):
        for spec in (POLAR, POLAR + ",whitening=pn9", "polar:128,64", "bch:63,45", "golay:24,12"):
            code = gcd.code(spec)
            at = np.arange(50 * code.n + 10)
            for bits in (1, 2):
                idles = {
                    text: np.resize(levels(text), len(at)) for text in ("00", "FF", "55", "7E")
                }
                # A carrier that holds its sign for only one short frame is such a frame.
                for radians in (0.001, 0.05) if code.n > 24 else (0.001,):
                    idles[radians] = bits**0.5 * np.cos(radians * (at // bits) + at % bits * 1.57)
                for word, frames in (("", 1), (WORD, 1), (WORD, 8)):
                    options = dict(sync_word=word, frames_per_word=frames, bits_per_symbol=bits)
                    for name, idle in idles.items():
                        payloads = self.payloads(code, 72)
                        first, second = (
                            sent(code, half, **options) for half in np.split(payloads, 2)
                        )
                        stream = self.noisy(np.r_[idle, first, idle, second, idle], 0.3)
                        self.assert_passes(code, stream, payloads, (spec, name, options), **options)

    def test_every_frame_of_zeros_inside_a_message_passes_in_order(self):
        for spec in (POLAR, "polar:128,64", "bch:63,45", "golay:24,12"):
            code = gcd.code(spec)
            payloads = self.payloads(code, 1500)
            payloads[40:700] = payloads[701:704] = payloads[710:1497] = 0
            payloads[300:400] = spec.startswith("bch")  # its ones are a carrier too
            for options in ({}, dict(sync_word=WORD), dict(sync_word=WORD, frames_per_word=7)):
                stream = self.noisy(np.r_[sent(code, payloads, **options), np.zeros(3000)], 0.4)
                tags = self.assert_passes(code, stream, payloads, (spec, options), **options)
                self.assertEqual(len(tags), 1)

    def test_a_word_or_whitening_lets_zeros_begin_and_end_a_message(self):
        for spec, options in (
            (POLAR + ",whitening=pn9", {}),
            (POLAR, dict(sync_word=WORD)),
            (POLAR, dict(sync_word="0xEB90", frames_per_word=5)),
        ):
            code = gcd.code(spec)
            payloads = np.zeros((20, code.k), np.uint8)
            stream = np.r_[np.zeros(999), sent(code, payloads, **options), np.zeros(3000)]
            self.assert_passes(code, self.noisy(stream, 0.4), payloads, options, **options)

    def test_tags_stay_with_frames_of_zeros_that_were_held(self):
        code = gcd.code(POLAR)
        payloads = self.payloads(code, 150)
        payloads[10:140] = 0
        marks = [tag(frame * code.n, "frame", frame) for frame in (20, 100, 145)]
        _, tags = synchronised(code, self.noisy(sent(code, payloads), 0.4), marks)
        self.assertEqual([each.offset // code.n for each in tags], [0, 20, 100, 145])

    def test_bursts_of_any_length_pass_without_what_lies_between_them(self):
        gaps = {
            "silence": np.zeros,
            "loud noise": lambda length: self.source.normal(size=length),
            "zero bits": lambda length: -np.ones(length),
            "tail": lambda length: np.r_[levels("C5" * 7 + "79"), np.resize(levels("55"), length)],
        }
        for spec in (POLAR, "polar:128,64", "bch:127,106", "ccsds-tc:64,56", "golay:24,12"):
            code, options = gcd.code(spec), dict(sync_word=WORD, frames_per_word=10)
            for name, gap in gaps.items():
                bursts = [self.payloads(code, frames) for frames in self.source.integers(2, 11, 20)]
                parts = [
                    np.r_[sent(code, each, **options), gap(self.source.integers(100, 1500))]
                    for each in bursts
                ]
                stream = self.noisy(np.concatenate(parts), 0.25)
                self.assert_passes(code, stream, np.vstack(bursts), (spec, name), **options)

    def test_a_short_word_after_idle_fill_opens_a_unit_of_two_codeblocks(self):
        code, options = gcd.code("ccsds-tc:64,56"), dict(sync_word="0xEB90", frames_per_word=11)
        payloads = self.payloads(code, 20)
        parts = [
            np.r_[levels("55" * 16), sent(code, unit, **options), levels("C5" * 7 + "79")]
            for unit in np.split(payloads, 10)
        ]
        self.assert_passes(code, self.noisy(np.concatenate(parts), 0.2), payloads, "", **options)

    def test_a_gap_of_whole_frames_is_not_passed_as_frames(self):
        for spec in (POLAR, "bch:63,45"):
            code = gcd.code(spec)
            payloads = self.payloads(code, 80)
            first, second = (sent(code, half) for half in np.split(payloads, 2))
            stream = self.noisy(np.r_[first, np.zeros(3 * code.n), second], 0.3)
            self.assert_passes(code, stream, payloads, spec)

    def test_a_mirrored_spectrum_is_undone_at_every_phase_and_told(self):
        for spec, word in ((POLAR, ""), ("polar:99,40,crc=crc16", ""), ("golay:23,12", WORD)):
            code, options = gcd.code(spec), dict(sync_word=word, bits_per_symbol=2)
            for is_mirrored, quarters, lead in np.ndindex(2, 4, 2):
                payloads = self.payloads(code, 20)
                symbols = sent(code, payloads, word).view(complex)
                symbols = (symbols.conj() if is_mirrored else symbols) * 1j**quarters
                stream = self.noisy(np.r_[np.zeros(100 + lead), symbols.view(float)], 0.4)
                (lock,) = self.assert_passes(code, stream, payloads, (spec, quarters), **options)
                self.assertEqual(pmt.to_python(lock.value)["mirrored"], is_mirrored)

    def test_strong_pulses_cost_no_more_frames_than_the_signs_alone_lose(self):
        for spec, sigma in ((POLAR, 0.55), ("polar:128,64", 0.45), ("bch:63,45", 0.35)):
            code = gcd.code(spec)
            for length in (1, 4):
                payloads = self.payloads(code, 1000)
                stream = self.noisy(sent(code, payloads), sigma)
                is_hit = np.repeat(self.source.random(len(stream) // length) < 0.02, length)
                stream += is_hit * self.source.normal(0, 10**1.5, len(stream))
                frames = stream.reshape(-1, code.n)
                self.assertGreater(self.lost(code, frames, payloads), 150)
                self.assertLessEqual(
                    self.lost(code, synchronised(code, stream)[0], payloads),
                    self.lost(code, np.sign(frames), payloads) + 2,
                    (spec, length),
                )

    def test_the_peaks_of_a_fading_signal_keep_their_weight(self):
        code = gcd.code(POLAR)
        stream = sent(code, self.payloads(code, 200))
        gains = np.repeat(self.source.rayleigh(0.7, len(stream) // 4), 4)
        frames = (gains * self.noisy(gains * stream, 0.4)).reshape(-1, code.n)
        self.assertGreater((abs(frames) > 4 * abs(frames).mean()).mean(), 0.01)
        scales = synchronised(code, frames)[0] / frames
        np.testing.assert_allclose(scales.min(axis=1), scales.max(axis=1), rtol=1e-5)
