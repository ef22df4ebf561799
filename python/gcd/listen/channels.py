# SPDX-License-Identifier: GPL-3.0-or-later
"""From a band of samples to the channels in it."""
from typing import NamedTuple, Optional

from gnuradio import filter, gr

from .._internal.sources import Samples
from .._internal.text import in_units

MOST_MISTUNING = 16e3  # in Hz: 100 ppm at VHF


class Channel(NamedTuple):
    name: str
    frequency: Optional[float]  # in Hz; None is the band's center
    most_mistuning: float = MOST_MISTUNING


def held_channels(samples: Samples, channels: list[Channel], bandwidth: float) -> list[Channel]:
    """Those that lie wholly in the band, but for the crystal's error."""
    as_set = samples._replace(speed=1.0)
    # A device is set off by that error on purpose.
    offsets = [
        min(abs(band.offset_of(each.frequency)) for band in (as_set, samples)) for each in channels
    ]
    held = [
        each for each, offset in zip(channels, offsets) if 2 * offset + bandwidth <= samples.rate
    ]
    if not held:
        around = f" around {in_units(samples.center, 'Hz')}" if samples.center else ""
        raise ValueError(
            f"{in_units(samples.rate, 'S/s')}{around} do not hold the signal, which is "
            f"{in_units(bandwidth, 'Hz')} wide; check --rate, --center and --frequency"
        )
    return held


def narrowed(
    graph: gr.top_block, samples: Samples, channels: list[Channel], bandwidth: float
) -> tuple[Samples, list[float]]:
    """A band at a lower rate that still holds the mistuned channels, and their offsets in it."""
    offsets = [samples.offset_of(each.frequency) for each in channels]
    middle = (min(offsets) + max(offsets)) / 2
    width = max(offsets) - min(offsets) + 2 * MOST_MISTUNING + bandwidth
    decimation = int(samples.rate / (2 * width))
    if decimation < 2:
        return samples, offsets
    rate = samples.rate / decimation
    # firdes makes a transition 1.4 times as wide as it is told, which would let aliases in.
    taps = filter.firdes.low_pass(1, samples.rate, rate / 2, (rate - width) / 1.4)
    tuner = filter.freq_xlating_fir_filter_ccf(decimation, taps, middle, samples.rate)
    graph.connect(samples.block, tuner)
    return Samples(tuner, rate, None, samples.speed), [each - middle for each in offsets]
