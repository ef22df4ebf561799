# SPDX-License-Identifier: GPL-3.0-or-later
"""fsk_iq_demodulator on bursts that its detector's model does not fit."""
import binascii

import numpy as np
from gnuradio import gcd
from gnuradio.gcd.listen import receive, signals
from gnuradio.gcd.listen.air import on_air
from scipy import signal

from bursts import discriminated, payload
from support import TestCase

RATE, BAUD, PER_SYMBOL = 250e3, 10e3, 25
BURSTS = 25


def sensor_levels(packet, preamble=4):
    """One for each sample."""
    crc = binascii.crc_hqx(packet, 0).to_bytes(2, "big")
    sent = b"\xaa" * preamble + b"\x2d\xd4" + packet + crc + b"\xaa"
    return np.repeat(2.0 * signals.bits_of(sent) - 1, PER_SYMBOL)


def carrier(frequencies):
    """`frequencies` are in cycles a symbol, one for each sample."""
    return np.exp(2j * np.pi * np.cumsum(frequencies) / PER_SYMBOL)


def symbols_in(levels):
    return np.arange(len(levels)) / PER_SYMBOL


def two_oscillators(levels, index, source):
    cycles = levels * index / 2 * symbols_in(levels) + (levels > 0) * source.random()
    return np.exp(2j * np.pi * cycles)


def ringing_loop(levels, index, source):
    """A synthesiser whose loop overshoots, and undoes a part of a long run."""
    natural = source.uniform(0.6, 1.2) * 2 * np.pi / PER_SYMBOL
    loop = signal.bilinear([natural**2], [1, 0.6 * natural, natural**2])
    rung = signal.lfilter(*loop, levels)
    sag = signal.lfilter(*signal.butter(1, 0.02, fs=PER_SYMBOL), rung)
    return carrier(index / 2 * (rung - 0.3 * sag))


def chirp_at_the_start(levels, index, source):
    settling = source.uniform(-1, 1) * np.exp(-symbols_in(levels) / 30)
    return carrier(index / 2 * (levels + settling))


def drift(levels, index, source):
    return carrier(index / 2 * (levels + source.uniform(-1, 1) * symbols_in(levels) / 400))


def phase_noise(levels, index, source):
    return carrier(index / 2 * levels + source.normal(0, 0.06 * index * 5, len(levels)))


def unequal_tones(levels, index, source):
    """A crystal that is pulled also changes its level, and one way sooner than the other."""
    widened = np.maximum(levels, np.roll(levels, source.integers(1, 4)))
    return carrier(index / 2 * widened) * (1 + 0.2 * widened)


class qa_iq_misfits(TestCase):
    def setUp(self):
        super().setUp()
        self.source = np.random.default_rng(5)

    def packets(self, *chain):
        deframer = gcd.crc_deframer(sync_word="0x2DD4", length=20, crc="crc16-ccitt")
        return {frame.content for frame in receive(*chain, deframer)}

    def test_faulty_senders_are_heard_as_behind_a_discriminator(self):
        for fault, least_index in (
            (two_oscillators, 2),
            (ringing_loop, 0.5),
            (chirp_at_the_start, 0.5),
            (drift, 0.5),
            (phase_noise, 0.5),
            (unequal_tones, 0.5),
        ):
            for index in (least_index, 1.3 * least_index + 0.5, 3.8, 8):
                with self.subTest(fault=fault.__name__, index=index):
                    sent = [self.source.bytes(20) for _ in range(BURSTS)]
                    bursts = [fault(sensor_levels(x), index, self.source) for x in sent]
                    air = on_air(bursts, PER_SYMBOL, 22, self.source)
                    audio = discriminated(air, 0, (1.5 * index + 1.5) / PER_SYMBOL)
                    plain = self.packets(audio, gcd.fsk_demodulator(RATE, BAUD))
                    self.assertGreater(len(plain), 0.8 * BURSTS)
                    air *= np.exp(2j * np.pi * 9e3 / RATE * np.arange(len(air)))
                    ours = self.packets(air, gcd.fsk_iq_demodulator(RATE, BAUD, 40e3))
                    self.assertEqual(len(plain - ours), 0)

    def test_senders_of_every_kind_follow_each_other(self):
        sent, bursts = [payload(self.source, 20) for _ in range(100)], []
        for packet in sent:
            levels = sensor_levels(packet, self.source.choice([3, 24]))
            index, offset = self.source.choice([1, 2.3, 3.8, 7]), self.source.uniform(-1.5, 1.5)
            bursts.append(10 ** self.source.random() * carrier(index / 2 * levels + offset))
        air = on_air(bursts, PER_SYMBOL, 22, self.source, gap=60)
        self.assertEqual(self.packets(air, gcd.fsk_iq_demodulator(RATE, BAUD)), set(sent))

    def test_a_strong_burst_beyond_max_offset_is_left_alone(self):
        sent = [self.source.bytes(20) for _ in range(10)]
        bursts = [carrier(sensor_levels(each) / 2 + 4) for each in sent]
        air = on_air(bursts, PER_SYMBOL, 25, self.source)
        self.assertEqual(self.packets(air, gcd.fsk_iq_demodulator(RATE, BAUD, 45e3)), set(sent))
        self.assertEqual(self.packets(air, gcd.fsk_iq_demodulator(RATE, BAUD, 10e3)), set())

    def test_a_stronger_carrier_does_not_take_weak_bursts_from_the_detector(self):
        sent = [self.source.bytes(20) for _ in range(40)]
        bursts = [carrier(sensor_levels(each) / 4) for each in sent]
        air = on_air([np.zeros(50000), *bursts], PER_SYMBOL, 11, self.source)
        air += 3 * carrier(np.full(len(air), 4.0))
        self.assertGreater(len(self.packets(air, gcd.fsk_iq_demodulator(RATE, BAUD))), 36)

    def test_afsk_with_unusual_deviation_twist_and_distortion(self):
        rate = 48e3
        for deviation, low_tone, clipping in (
            (600, 1, 1),
            (6000, 1, 1),
            (5000, 0.3, 1),
            (4000, 3, 1),
            (3000, 0.5, 0.3),
        ):
            with self.subTest(deviation=deviation, low_tone=low_tone, clipping=clipping):
                sent, bursts = [self.source.bytes(30) for _ in range(12)], []
                for frame in sent:
                    levels = signals.line_coded(signals.hdlc_bits([signals.with_fcs(frame)], 12))
                    audio = signals.discriminator_audio(levels, rate, 1200, (1200, 2200))
                    audio *= np.repeat(np.where(levels > 0, low_tone, 1), 40) / max(low_tone, 1)
                    hertz = 2500 + deviation * np.clip(audio / clipping, -1, 1)
                    bursts.append(np.exp(2j * np.pi * np.cumsum(hertz) / rate))
                air = on_air(bursts, 40, 21 + 9 * (deviation < 1000), self.source)
                audio = discriminated(air, 2500 / rate, 2 * (deviation + 2200) / rate)
                plain, ours = (
                    {frame.content for frame in receive(*chain, gcd.hdlc_deframer())}
                    for chain in (
                        (audio, gcd.fsk_demodulator(rate, 1200, mark=1200, space=2200)),
                        (air, gcd.fsk_iq_demodulator(rate, 1200, mark=1200, space=2200)),
                    )
                )
                self.assertGreater(len(plain), 9)
                self.assertEqual(len(plain - ours), 0)
