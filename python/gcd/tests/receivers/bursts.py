# SPDX-License-Identifier: GPL-3.0-or-later
"""Bursts of FSK drawn at random, and what a plain discriminator and slicer make of them.

The plain receiver is told each burst's frequency and clock, so no simple one does better.
"""
import binascii
import os
from dataclasses import dataclass, field

import numpy as np
from gnuradio import gcd
from gnuradio.gcd.listen import signals
from scipy import signal
from scipy.ndimage import gaussian_filter1d, uniform_filter1d

DRAWS = int(os.environ.get("GCD_BURST_DRAWS", 150))
FIRST_DRAW = int(os.environ.get("GCD_FIRST_BURST_DRAW", 0))
FINE = 8  # steps to a sample, in which the pulses are shaped


@dataclass
class Burst:
    seed: int
    rate: float
    baud: float
    index: float
    bt: float  # of the Gaussian filter; 0 is none
    offset: float  # in Hz
    clock: float  # the sender's, over the nominal one
    framing: str
    preamble: int  # bytes or flags
    carrier: int  # symbols
    silence: int  # symbols before it
    eb_n0: float
    level: float
    packet: bytes
    samples: np.ndarray = field(default=None, repr=False)
    audio: np.ndarray = field(default=None, repr=False)  # a discriminator's, behind a filter
    is_heard_plainly: bool = False

    def deframer(self):
        if self.framing == "hdlc":
            return gcd.hdlc_deframer(length_min=4)
        return gcd.crc_deframer(sync_word="0x2DD4", length=len(self.packet), crc="crc16-ccitt")


def payload(source, size):
    """Half of them have a run of equal bytes."""
    content = bytearray(source.bytes(size))
    if source.random() < 0.5:
        length = source.integers(2, size + 1)
        start = source.integers(size - length + 1)
        content[start : start + length] = [source.choice([0, 0, 0xFF, 0x55, content[0]])] * length
    return bytes(content)


def levels_of(burst):
    """Also the span of them that a receiver must get right."""
    if burst.framing == "hdlc":
        bits = signals.hdlc_bits([signals.with_fcs(burst.packet)], 2)
        bits = np.r_[np.tile(signals.HDLC_FLAG, burst.preamble - 2), bits].astype(np.uint8)
        return signals.line_coded(bits), slice(8 * burst.preamble - 9, len(bits) - 8)
    crc = binascii.crc_hqx(burst.packet, 0).to_bytes(2, "big")
    bits = signals.bits_of(b"\xaa" * burst.preamble + b"\x2d\xd4" + burst.packet + crc + b"\xaa")
    return 2.0 * bits - 1, slice(8 * burst.preamble, len(bits) - 8)


def modulated(frequencies, per_symbol, bt):
    """`frequencies` are in cycles a symbol, one for each symbol."""
    steps = np.arange(int(len(frequencies) * per_symbol) * FINE)
    held = frequencies[(steps / (FINE * per_symbol)).astype(int)]
    shaped = gaussian_filter1d(held, 0.1325 / bt * FINE * per_symbol) if bt else held
    return np.exp(2j * np.pi * np.cumsum(shaped)[::FINE] / (FINE * per_symbol))


def discriminated(samples, center, width):
    """In cycles a sample, as `center` and `width` are."""
    mixed = samples * np.exp(-2j * np.pi * center * np.arange(len(samples)))
    if width < 0.9:
        taps = signal.firwin(2 * int(4 / width) + 1, width / 2, fs=1)
        mixed = signal.fftconvolve(mixed, taps, "same")
    return np.angle(mixed * np.roll(mixed, 1).conj()) / (2 * np.pi) + center


def draw(seed):
    source = np.random.default_rng([35, seed])
    baud = source.choice([2400.0, 4800.0, 9600.0, 10000.0, 38400.0])
    index = np.exp(source.uniform(np.log(0.5), np.log(10)))
    offset = source.uniform(-1, 1) * min(source.choice([0.1, 0.5, 1.5]) * baud, 15e3)
    least_per_symbol = max(4, 1.1 * (index + 2 + 2 * abs(offset) / baud))
    burst = Burst(
        seed,
        round(baud * np.exp(source.uniform(np.log(least_per_symbol), np.log(40)))),
        baud,
        index,
        source.choice([0, 1, 0.5, 0.4]),
        offset,
        1 + source.uniform(-1, 1) * source.choice([1e-4, 0.01, 0.03]),
        source.choice(["sensor", "hdlc"]),
        source.choice([3, 4, 8, 16, 24, 60]),
        source.choice([0, 0, 10, 150, 1000]),
        source.choice([0, 20, source.integers(2000)]),
        source.uniform(18, 45),
        10 ** source.uniform(-4, 3),
        payload(source, source.integers(8, 65)),
    )
    levels, needed = levels_of(burst)
    per_symbol = burst.rate / (baud * burst.clock)
    frequencies = np.r_[np.zeros(burst.carrier), levels] * index / (2 * burst.clock)
    before, after = int(burst.silence * per_symbol), int(source.choice([8, 900]) * per_symbol)
    clean = np.pad(modulated(frequencies, per_symbol, burst.bt), (before, after))
    clean *= np.exp(2j * np.pi * (offset / burst.rate * np.arange(len(clean)) + source.random()))
    deviation = np.sqrt(per_symbol / 2 / 10 ** (burst.eb_n0 / 10))
    burst.samples = np.complex64(burst.level) * signals.noisy(clean, deviation, source)

    audio = discriminated(burst.samples, offset / burst.rate, (index + 1.5) / per_symbol)
    middles = before + (burst.carrier + np.arange(len(levels)) + 0.5) * per_symbol
    smoothed = uniform_filter1d(audio, max(round(0.6 * per_symbol), 1))
    sliced = np.interp(middles + 0.5, np.arange(len(audio)), smoothed) > offset / burst.rate
    burst.is_heard_plainly = bool((sliced == (levels > 0))[needed].all())
    burst.audio = (burst.level * audio).astype(np.float32)
    return burst


def lost_by(receive, drawn=draw):
    """The draws that the plain receiver gets and `receive` does not, and how many it gets."""
    heard = (drawn(seed) for seed in range(FIRST_DRAW, FIRST_DRAW + DRAWS))
    lost, count = [], 0
    for burst in filter(lambda each: each.is_heard_plainly, heard):
        count += 1
        if burst.packet not in [frame.content for frame in receive(burst)]:
            lost.append(burst)
    return lost, count
