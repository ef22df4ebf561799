# SPDX-License-Identifier: GPL-3.0-or-later
"""From a band of samples to the channels in it."""
from typing import Optional

from gnuradio import analog, filter, gr

from .sources import Audio, Samples

AUDIO_RATE = 48e3


def held_channels(
    samples: Samples, channels: list[tuple[str, Optional[float]]], bandwidth: float
) -> list[tuple[str, float]]:
    """Those of the named frequencies that lie wholly in the band, in Hz from its center."""
    offsets = [
        (name, frequency - samples.center if frequency and samples.center else 0.0)
        for name, frequency in channels
    ]
    held = [each for each in offsets if 2 * abs(each[1]) + bandwidth <= samples.rate]
    if not held:
        around = f" around {samples.center / 1e6:g} MHz" if samples.center else ""
        raise ValueError(
            f"{samples.rate:g} samples a second{around} do not hold the signal, which is "
            f"{bandwidth:g} Hz wide; check --rate, --center and --frequency"
        )
    return held


def discriminator(graph: gr.top_block, samples: Samples, offset: float, bandwidth: float) -> Audio:
    """In two steps, since one sharp filter at a high rate would be long."""
    audio_rate = max(AUDIO_RATE, 2 * bandwidth)
    first = max(int(samples.rate / (4 * audio_rate)), 1)
    middle_rate = samples.rate / first
    second = max(int(middle_rate / audio_rate), 1)
    coarse = filter.firdes.low_pass(1, samples.rate, middle_rate / 4, middle_rate / 2)
    sharp = filter.firdes.low_pass(1, middle_rate, bandwidth / 2, bandwidth / 5)
    demodulator = analog.quadrature_demod_cf(1.0)
    graph.connect(
        samples.block,
        filter.freq_xlating_fir_filter_ccf(
            first, coarse if first > 1 else [1.0], offset, samples.rate
        ),
        filter.fir_filter_ccf(second, sharp),
        demodulator,
    )
    return Audio(demodulator, middle_rate / second, 1)
