# SPDX-License-Identifier: GPL-3.0-or-later
"""The three ways to state a signal-to-noise ratio, and noisy frames at one."""
import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._native import code
from ..results import Bits

AXIS_LABELS = {"ebn0": "Eb/N0 (dB)", "esn0": "Es/N0 (dB)", "inv-sigma2": "1/sigma^2 (dB)"}


def noise_variance(axis: str, decibels: float, rate: float = 1.0) -> float:
    """sigma^2 for BPSK symbols of +-1. Eb is per payload bit: `rate` is k/n."""
    if axis not in AXIS_LABELS:
        raise ValueError(f"the SNR axis is {axis!r} but must be one of {', '.join(AXIS_LABELS)}")
    if not -100 <= decibels <= 100:
        raise ValueError(f"the SNR is {decibels} dB but must be from -100 to 100")
    factor = {"ebn0": 2 * rate, "esn0": 2.0, "inv-sigma2": 1.0}[axis]
    return 1 / (factor * math.pow(10, decibels / 10))


class NoisyFrames(NamedTuple):
    payloads: Bits
    codewords: Bits
    llrs: NDArray[np.float32]  # positive for bit 1


def noisy_frames(sent_with: code, frames: int, ebn0: float, seed: int = 1) -> NoisyFrames:
    """Random payloads after the encoder, BPSK and white Gaussian noise."""
    source = np.random.default_rng(seed)
    variance = noise_variance("ebn0", ebn0, sent_with.rate)
    payloads = source.integers(0, 2, (frames, sent_with.k), dtype=np.uint8)
    codewords = sent_with.encode(payloads)
    received = source.standard_normal(codewords.shape, dtype=np.float32) * math.sqrt(variance)
    received += 2 * codewords.astype(np.float32) - 1
    return NoisyFrames(payloads, codewords, received * np.float32(2 / variance))
