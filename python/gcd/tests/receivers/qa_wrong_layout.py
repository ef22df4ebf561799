# SPDX-License-Identifier: GPL-3.0-or-later
"""crc_deframer's line about a packet layout that is described wrongly."""
import numpy as np
from gnuradio import gcd
from gnuradio.gcd.listen import receive, signals

from support import TestCase

LINE = "sync words come, but no CRC passes"


def traffic(source, count, deviation, payload=None, pause=300):
    """Packets between noise."""
    parts = []
    for _ in range(count):
        levels = signals.cc11xx_levels(payload or source.bytes(20))
        parts += [source.normal(0, 2, pause), signals.noisy(levels, deviation, source)]
    return np.concatenate(parts)


def wrong_layouts():
    source = np.random.default_rng(1)
    for options, count, pause in (
        ({"whitening": "off"}, 10, 300),
        ({"crc": "crc16"}, 200, 0),
        ({"crc_swapped": True}, 10, 100_000),
        ({"length": 500}, 10, 300),
        ({"length_field": (0, 16), "sync_errors": 0}, 10, 300),
        ({"lsb_first": True, "repair": False}, 10, 300),
    ):
        values = -traffic(source, count, 0.12, pause=pause)
        assert not receive(values, gcd.crc_deframer("cc11xx", **options))
    audio = signals.discriminator_audio(traffic(source, 12, 0), 48e3, 9600)
    chain = gcd.fsk_demodulator(48e3, 9600), gcd.crc_deframer("cc11xx", whitening="off")
    assert not receive(signals.noisy(audio, 0.1, source), *chain)


def no_wrong_layouts():
    source = np.random.default_rng(2)
    whitening = np.packbits(signals.cc11xx_levels(bytes(200))[56:-16] > 0)
    sync_words = (whitening ^ np.resize(np.uint8([0xD3, 0x91]), 200)).tobytes()
    for values in (
        source.normal(size=2_000_000),
        source.choice((-1, 1), 2_000_000),  # another system's bits
        np.zeros(1000),
        traffic(source, 50, 0.1),
        traffic(source, 2, 0, sync_words),
        traffic(source, 1000, 0.7),  # too weak
        np.concatenate([traffic(source, 1, 0), *[signals.cc11xx_levels(bytes(20), 1)] * 50]),
    ):
        receive(values, gcd.crc_deframer("cc11xx"))


class qa_wrong_layout(TestCase):
    def test_each_is_logged_once(self):
        lines = self.logged("import qa_wrong_layout\nqa_wrong_layout.wrong_layouts()").splitlines()
        self.assertEqual([LINE in each for each in lines], [True] * 7)

    def test_noise_other_systems_and_working_links_are_not(self):
        self.assertEqual(
            self.logged("import qa_wrong_layout\nqa_wrong_layout.no_wrong_layouts()"), ""
        )
