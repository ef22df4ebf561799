# SPDX-License-Identifier: GPL-3.0-or-later
"""From IQ, listen hears what a plain receiver does, and what it would itself from audio."""
import tempfile
from typing import NamedTuple

import numpy as np
from gnuradio import blocks, gr
from gnuradio.gcd._internal.sources import Audio, Samples
from gnuradio.gcd.listen import air, signals
from gnuradio.gcd.listen.blocks import frame_collector
from gnuradio.gcd.listen.protocols import PROTOCOLS, Settings
from scipy import signal
from scipy.io import wavfile

from bursts import DRAWS, FIRST_DRAW, discriminated, modulated, payload
from stations import ADDRESSES, AIS
from support import DATA, TestCase, needs_data

TONES = (1200, 2200)
LIKE_A_SPIKE = (64, 233, 1451, 4168, 4403)  # draws at exactly 0 Hz, from the input's first sample


def heard(values, rate, protocol="ax25", baud=None, center=None):
    """Complex `values` are samples, and others a discriminator's audio."""
    frames, graph = [], gr.top_block()
    is_complex = np.iscomplexobj(values)
    items = np.asarray(values, np.complex64 if is_complex else np.float32)
    with tempfile.NamedTemporaryFile() as file:
        items.tofile(file.name)
        block = blocks.file_source(items.itemsize, file.name)
        source = Samples(block, rate, center) if is_complex else Audio(block, rate, 1)
        settings = Settings(center and 144.8e6, baud, None, True, None)
        for receiver in PROTOCOLS[protocol].build(graph, source, settings):
            graph.msg_connect(receiver.block, "out", frame_collector(frames.append), "in")
        graph.run()
    return [each.content for each in frames]


def levels_of(frame, flags=8, g3ruh=False):
    bits = np.r_[
        np.tile(signals.HDLC_FLAG, flags - 2), signals.hdlc_bits([signals.with_fcs(frame)], 2)
    ]
    return signals.line_coded(bits.astype(np.uint8), g3ruh=g3ruh)


class Station(NamedTuple):
    seed: int
    protocol: str
    baud: int
    rate: int
    deviation: float
    twist: float  # the high tone's deviation over the low one's, in dB
    offset: float
    clock: float
    flags: int
    carrier: float  # seconds
    silence: float
    eb_n0: float


def draw(seed):
    """A strong station, its frame and its samples."""
    source = np.random.default_rng([36, seed])
    protocol, baud = [("ais", 9600), ("ax25", 9600), ("ax25", 2400), ("ax25", 1200)][seed % 4]
    most_deviation = {9600: 4000, 2400: 5000, 1200: 5000}[baud]
    station = Station(
        seed,
        protocol,
        baud,
        source.choice([48000, 96000, 250000]),
        2400 if protocol == "ais" else source.uniform(max(baud / 4, 1500), most_deviation),
        source.uniform(-6, 6),
        source.choice([0, 500, 6000]) * source.uniform(-1, 1),
        1 + source.uniform(-1, 1) * source.choice([1e-4, 0.01, 0.03]),
        source.choice([3, 8, 32, 60] if protocol == "ais" or baud == 1200 else [8, 32, 60]),
        source.choice([0, 0, 0.01, 0.3]),
        source.choice([0, source.uniform(0, 0.3)]),
        source.uniform(20, 45) + 8 * (baud < 9600),
    )
    frame = AIS[:5] + payload(source, 16) if protocol == "ais" else ADDRESSES + payload(source, 40)
    levels = levels_of(frame, station.flags, protocol == "ax25" and baud != 1200)
    per_symbol = station.rate / (baud * station.clock)
    if baud == 1200:
        tones = modulated(np.where(levels > 0, *TONES) / baud, per_symbol, 0).imag
        is_high = levels[(np.arange(len(tones)) / per_symbol).astype(int)] < 0
        twist = 10 ** (np.where(is_high, min(station.twist, 0), -max(station.twist, 0)) / 20)
        burst = np.exp(2j * np.pi * np.cumsum(station.deviation * twist * tones) / station.rate)
    else:
        burst = modulated(
            levels * station.deviation / baud, per_symbol, source.choice([0.4, 0.5, 1])
        )
    burst = np.r_[np.ones(int(station.carrier * station.rate)), burst]
    clean = np.pad(burst, (int(station.silence * station.rate), source.choice([100, 20000])))
    turns = station.offset / station.rate * np.arange(len(clean)) + source.random()
    deviation = np.sqrt(per_symbol / 2 / 10 ** (station.eb_n0 / 10))
    samples = signals.noisy(clean * np.exp(2j * np.pi * turns), deviation, source)
    return station, frame, samples * 10 ** source.uniform(-4, 3)


class qa_law_of_listen(TestCase):
    def test_no_strong_station_is_lost(self):
        lost = []
        for station, frame, samples in map(
            draw, [*range(FIRST_DRAW, FIRST_DRAW + DRAWS), *LIKE_A_SPIKE]
        ):
            baud = None if station.protocol == "ais" else station.baud
            if heard(samples, station.rate, station.protocol, baud) != [frame]:
                lost.append(station)
        self.assertEqual(len(lost), 0, "\n".join(map(str, ["", *lost[:20]])))

    def test_a_dc_spike_costs_no_frame(self):
        source = np.random.default_rng(1)
        for baud, eb_n0 in ((1200, 14), (1200, 30), (9600, 9), (9600, 30)):
            sender = air.Transmitter(baud, 3000, TONES if baud == 1200 else None)
            frames = [ADDRESSES + source.bytes(30) for _ in range(10)]
            for rate, offset, spike in (
                (48e3, 0, 1),
                (48e3, 0, 10j),
                (960e3, 3000, -1),
                (48e3, 0, 0),
            ):
                bursts = [sender.burst(levels_of(each, g3ruh=baud > 1200), rate) for each in frames]
                samples = air.on_air(bursts, rate / baud, eb_n0, source)
                samples = samples * np.exp(2j * np.pi * offset / rate * np.arange(len(samples)))
                got = heard(samples + spike, rate, baud=baud, center=144.8e6 - offset)
                self.assertEqual(got, frames, (baud, eb_n0, rate, spike))

    def assertHearsWhatAudioGives(self, hertz, eb_n0, count=20):
        source = np.random.default_rng(2)
        tuned = [hertz + source.uniform(-400, 400) for _ in range(count)]
        bursts = [np.exp(2j * np.pi * np.cumsum(each) / 48e3) for each in tuned]
        samples = air.on_air(bursts, 40, eb_n0, source)
        from_audio = max(
            len(heard(discriminated(samples, 0, width / 48e3), 48e3)) for width in (8e3, 10e3, 15e3)
        )
        self.assertGreaterEqual(from_audio, count // 4)
        self.assertGreaterEqual(len(heard(samples, 48e3)), from_audio - 1, eb_n0)

    def test_stations_that_fit_no_model_are_heard_as_from_audio(self):
        frame = ADDRESSES + np.random.default_rng(3).bytes(40)
        tones = signals.discriminator_audio(levels_of(frame, 16), 48e3, 1200, TONES).astype(float)
        steeper = np.gradient(tones) / np.gradient(tones).max()  # by a phase modulator
        seconds = np.arange(len(tones)) / 48e3
        for hertz, eb_n0 in (
            (3000 * steeper, 16),
            (5000 * steeper, 17),
            (5000 * tones, 18),
            (3500 * np.clip(3 * steeper + 0.8, -1, 1), 17),
            (3000 * tones + 900 * np.sin(2 * np.pi * 100 * seconds), 16),  # hum
            (2500 * steeper + 700 * np.sin(2 * np.pi * 123 * seconds), 17),  # a CTCSS tone
        ):
            self.assertHearsWhatAudioGives(hertz, eb_n0)

    @needs_data
    def test_a_real_station_that_fits_no_model_is_heard_as_from_audio(self):
        rate, audio = wavfile.read(DATA / "signals/ax25/tanusha3_pm.wav")
        audio = signal.resample_poly(audio.reshape(len(audio), -1)[:, 0].astype(float), 48000, rate)
        band = signal.butter(3, [300, 3500], "band", fs=48e3)
        audio = signal.filtfilt(*band, audio[42760:71720])
        for eb_n0 in (17, 18):
            self.assertHearsWhatAudioGives(3000 * audio / np.percentile(abs(audio), 97), eb_n0)
