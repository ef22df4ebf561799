# SPDX-License-Identifier: GPL-3.0-or-later
"""From a radio's rate and center to a signal's, and back."""
import math
from fractions import Fraction
from typing import Any

from gnuradio import blocks, filter

MOST_PPM = 1000
# As shares of the link's rate, on either side of its frequency. A signal may be 0.125 off.
HALF_WIDTH, PASSBAND = 0.17, 0.3
MOST_CLOCK_ERROR = 3e-5  # that resampling leaves; the link follows ten times as much


def speed_of(ppm: float) -> float:
    """The true frequency of a crystal over its nominal one. Positive `ppm` is fast.

    The crystal sets both the tuning and the sample rate, so this error is in both.
    """
    if not abs(ppm) <= MOST_PPM:
        raise ValueError(f"ppm is {ppm:g} but must be from -{MOST_PPM} to {MOST_PPM}")
    return 1 + ppm / 1e6


def _resampler(rate_in: float, rate_out: float, link_rate: float) -> list[Any]:
    exact = Fraction(rate_out / rate_in)
    ratios = (exact.limit_denominator(1 << bits) for bits in range(40))
    ratio = next(each for each in ratios if abs(each / exact - 1) < MOST_CLOCK_ERROR)
    if ratio == 1:
        return []
    gain, cutoff = ratio.numerator, 0.5 * min(link_rate, rate_in)
    taps = filter.firdes.low_pass(gain, gain * rate_in, cutoff, (0.5 - PASSBAND) * link_rate)
    return [filter.rational_resampler_ccf(ratio.numerator, ratio.denominator, taps)]


def in_radians(cycles: float) -> float:
    return 2 * math.pi * cycles


def _shift(cycles: float) -> list[Any]:
    return [blocks.rotator_cc(in_radians(cycles))] if cycles else []


def to_link(rate: float, offset: float, speed: float, link_rate: float) -> list[Any]:
    """Blocks for a signal at `offset` Hz in samples at `rate`, both by the radio's clock."""
    return _shift(-offset / rate) + _resampler(rate * speed, link_rate, link_rate)


def from_link(rate: float, offset: float, speed: float, link_rate: float) -> list[Any]:
    """The inverse of to_link()."""
    return _resampler(link_rate, rate * speed, link_rate) + _shift(offset / rate)
