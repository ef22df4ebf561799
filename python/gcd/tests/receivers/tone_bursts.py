# SPDX-License-Identifier: GPL-3.0-or-later
"""Bursts of Bell 202 audio drawn at random, and what two plain correlators make of them.

The plain receiver is told each burst's clock and the strengths of its tones.
"""
from dataclasses import dataclass

import numpy as np
from gnuradio.gcd.listen import signals
from scipy import signal
from scipy.ndimage import uniform_filter1d

from bursts import Burst, levels_of, modulated, payload

BAUD, MARK, SPACE = 1200.0, 1200.0, 2200.0


@dataclass
class ToneBurst(Burst):
    """Its carrier is a steady mark, and its offset moves both tones."""

    twist: float = 0  # the sender's space over its mark, in dB
    emphasis: int = 0  # -1 is a receiver's de-emphasis, and 1 a sender's pre-emphasis
    hiss: float = 0  # the deviation of the noise around the burst, whose mark has a height of 1


def emphasis_filter(burst):
    """6 dB an octave from 300 Hz up, with a gain of 1 at the mark. Also its delay in samples."""
    pole = [1, -np.exp(-2 * np.pi * 300 / burst.rate)]
    zeros, poles = {-1: ([1], pole), 0: ([1], [1]), 1: (pole, [1])}[burst.emphasis]
    gains = abs(signal.freqz(zeros, poles, [MARK, SPACE], fs=burst.rate)[1])
    delay = signal.group_delay((zeros, poles), [(MARK + SPACE) / 2], fs=burst.rate)[1][0]
    return (np.divide(zeros, gains[0]), poles), gains[1] / gains[0], delay


def strength_of(tone, audio, rate):
    mixed = audio * np.exp(-2j * np.pi * tone / rate * np.arange(len(audio)))
    return abs(uniform_filter1d(mixed, round(rate / BAUD)))


def draw_tones(seed):
    source = np.random.default_rng([202, seed])
    burst = ToneBurst(
        seed,
        source.choice([8000, 9600, 11025, 22050, 44100, 48000]),
        BAUD,
        (SPACE - MARK) / BAUD,
        0,
        source.uniform(-1, 1) * source.choice([0, 30]),
        1 + source.uniform(-1, 1) * source.choice([1e-4, 0.01, 0.03]),
        source.choice(["sensor", "hdlc"]),
        source.choice([3, 4, 8, 16, 24, 60]),
        source.choice([0, 0, 10, 150, 1000]),
        source.choice([0, 20, source.integers(2000)]),
        source.uniform(18, 45),
        10 ** source.uniform(-4, 3),
        payload(source, source.integers(8, 65)),
        twist=source.uniform(-3, 3),
        emphasis=source.choice([-1, 0, 1]),
        hiss=source.choice([0, 1, 10]),
    )
    levels, needed = levels_of(burst)
    per_symbol = burst.rate / (BAUD * burst.clock)
    is_mark = np.r_[np.ones(burst.carrier), levels] > 0
    hertz = np.where(is_mark, MARK, SPACE) + burst.offset
    clean = modulated(hertz / (BAUD * burst.clock), per_symbol, 0).real
    space_height = 10 ** (burst.twist / 20)
    clean *= np.where(is_mark[(np.arange(len(clean)) / per_symbol).astype(int)], 1, space_height)
    before, after = int(burst.silence * per_symbol), int(source.choice([8, 900]) * per_symbol)
    hiss = [source.normal(0, burst.hiss, count) for count in (before, after)]
    taps, space_gain, delay = emphasis_filter(burst)
    audio = signal.lfilter(*taps, np.r_[hiss[0], clean, hiss[1]])
    audio = signals.noisy(audio, np.sqrt(per_symbol / 4 / 10 ** (burst.eb_n0 / 10)), source)

    mark, space = (strength_of(tone, audio, burst.rate) for tone in (MARK, SPACE))
    wave = mark - space / (space_height * space_gain)
    middles = before + (burst.carrier + np.arange(len(levels)) + 0.5) * per_symbol + delay
    sliced = np.interp(middles, np.arange(len(wave)), wave) > 0
    burst.is_heard_plainly = bool((sliced == (levels > 0))[needed].all())
    burst.audio = (burst.level * (audio + source.uniform(-1, 1))).astype(np.float32)
    return burst
