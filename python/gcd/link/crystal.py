# SPDX-License-Identifier: GPL-3.0-or-later
"""A radio's crystal sets both its tuning and its sample rate, so one error is in both."""
import math
from typing import Any

from gnuradio import blocks, filter

MOST_PPM = 1000


def speed_of(ppm: float) -> float:
    """The true frequency of a crystal over its nominal one. Positive `ppm` is fast."""
    if not abs(ppm) <= MOST_PPM:
        raise ValueError(f"ppm is {ppm:g} but must be from -{MOST_PPM} to {MOST_PPM}")
    return 1 + ppm / 1e6


def correction(ppm: float, frequency: float, rate: float, is_sent: bool) -> list[Any]:
    """Blocks for samples that a radio, set to `frequency` and `rate`, recorded or will play."""
    speed = speed_of(ppm)
    mistuning = 2 * math.pi * frequency * (speed - 1) / (rate * speed)  # radians a sample
    if is_sent:
        return [filter.mmse_resampler_cc(0, 1 / speed), blocks.rotator_cc(-mistuning)]
    return [blocks.rotator_cc(mistuning), filter.mmse_resampler_cc(0, speed)]
