# SPDX-License-Identifier: GPL-3.0-or-later
"""Made signals for gr_gcd listen --demo. They are weak, so that some frames need repair."""
from typing import Optional

import numpy as np

from .._internal.sources.readers import ArrayReader
from .._internal.sources.recordings import Recording
from . import air, signals
from .protocols import (
    AIS_BAUD,
    AIS_SPREAD,
    BAUDS_ON_TONES,
    BELL_202,
    MODE_S_RATE,
    PROTOCOLS,
    ax25_baud,
)

FRAMES = 5
FM_RATE = 192e3


def _fields(*fields: tuple[int, int]) -> bytes:
    """Each is a value and its number of bits."""
    bits = "".join(f"{value:0{length}b}" for value, length in fields)
    return int(bits, 2).to_bytes(len(bits) // 8, "big")


def _bursts(frames: list[bytes], sender: air.Transmitter, g3ruh: bool = False) -> list[air.Samples]:
    streams = (signals.hdlc_bits([signals.with_fcs(each)], flags=8) for each in frames)
    return [sender.burst(signals.line_coded(bits, g3ruh=g3ruh), FM_RATE) for bits in streams]


def aprs_frames() -> list[bytes]:
    """Status reports from N0CALL, which is no station's call sign."""
    addresses = bytes(2 * each for each in b"APRS  0N0CALL") + b"\x61"
    return [addresses + b"\x03\xf0>made packet %d" % number for number in range(1, FRAMES + 1)]


def _adsb(source: np.random.Generator, _: Optional[int]) -> tuple[air.Samples, float]:
    """Aircraft that give their call signs, DEMO1 and on, in characters of six bits."""
    frames = []
    for number in range(1, FRAMES + 1):
        name = [(letter & 63, 6) for letter in f"DEMO{number}   ".encode()]
        frames.append(signals.mode_s_frame(_fields((0x8D, 8), (number, 24), (0x20, 8), *name)))
    pulses = np.pad(signals.mode_s_samples(frames, MODE_S_RATE, source, gap=2000), 5000)
    return signals.noisy(0.2 * pulses, 0.04, source), MODE_S_RATE


def _ais(source: np.random.Generator, _: Optional[int]) -> tuple[air.Samples, float]:
    """Position reports from ships in a row, just off 0 N 0 E, on the two channels in turn."""
    bursts = []
    for number in range(1, FRAMES + 1):
        identity, position = [(1, 6), (0, 2), (number, 30), (0, 23)], [(6000 * number, 28), (0, 27)]
        sender = air.Transmitter(AIS_BAUD, AIS_BAUD / 4, offset=AIS_SPREAD * (-1) ** number)
        bursts += _bursts([_fields(*identity, *position, (0, 52))], sender)
    return 0.1 * air.on_air(bursts, FM_RATE / AIS_BAUD, 7, source), FM_RATE


def _ax25(source: np.random.Generator, baud: Optional[int]) -> tuple[air.Samples, float]:
    baud = ax25_baud(baud)
    if baud in BAUDS_ON_TONES:
        tones = BELL_202["mark"], BELL_202["space"]
        bursts, ebn0 = _bursts(aprs_frames(), air.Transmitter(baud, 3000, tones)), 13
    else:
        bursts, ebn0 = _bursts(aprs_frames(), air.Transmitter(baud, baud / 3, None), g3ruh=True), 8
    return 0.02 * air.on_air(bursts, FM_RATE / baud, ebn0, source), FM_RATE


SIGNALS = {"adsb": _adsb, "ais": _ais, "ax25": _ax25}


def recording(protocol: str, baud: Optional[int]) -> Recording:
    center = PROTOCOLS[protocol].frequency
    samples, rate = SIGNALS[protocol](np.random.default_rng(1), baud)
    reader = ArrayReader(samples.astype(np.complex64).view(np.float32).reshape(-1, 2))
    return Recording("a made signal", "cf32", reader, rate, center, 2, is_live=False, is_raw=False)
