# SPDX-License-Identifier: GPL-3.0-or-later
"""Each protocol's blocks, from samples or audio to PDUs."""
import math
from fractions import Fraction
from typing import Any, NamedTuple, Optional

from gnuradio import analog, blocks, filter, gr

from .._native import frame_receiver, fsk_demodulator
from ..receivers import hdlc_deframer, mode_s_receiver
from .sources import Audio, Samples

MODE_S_RATE, FASTEST_MODE_S_RATE = 2.4e6, 4e6
AIS_CHANNELS = {"A": 161.975e6, "B": 162.025e6}
AIS_LENGTHS = (9, 126)  # in bytes: message type 10, and five slots
BELL_202 = {"mark": 1200.0, "space": 2200.0}
AUDIO_RATE = 48e3


class Protocol(NamedTuple):
    formats: tuple[str, ...]  # the first is printed by default
    frequency: Optional[float]


PROTOCOLS = {
    "adsb": Protocol(("avr", "hex", "beast"), 1090e6),
    "ais": Protocol(("nmea", "hex"), 162e6),
    "ax25": Protocol(("text", "hex", "kiss"), None),
}


class Receiver(NamedTuple):
    block: frame_receiver
    item_rate: float  # of its input
    channel: str = "A"


def _offset_of(frequency: Optional[float], samples: Samples, bandwidth: float) -> Optional[float]:
    """In Hz from the center, or None if the samples do not hold all of the signal."""
    offset = frequency - samples.center if frequency and samples.center else 0.0
    return offset if 2 * abs(offset) + bandwidth <= samples.rate else None


def _out_of_band(samples: Samples, bandwidth: float) -> ValueError:
    around = f" around {samples.center / 1e6:g} MHz" if samples.center else ""
    return ValueError(
        f"{samples.rate:g} samples a second{around} do not hold the signal, which is "
        f"{bandwidth:g} Hz wide; check --rate, --center and --frequency"
    )


def mode_s(graph: gr.top_block, samples: Samples, frequency: float, **rules: Any) -> Receiver:
    offset, rate = _offset_of(frequency, samples, 2e6), samples.rate
    if offset is None:
        raise _out_of_band(samples, 2e6)
    chain = [samples.block]
    if offset:
        chain.append(blocks.rotator_cc(-2 * math.pi * offset / rate))
    if rate > FASTEST_MODE_S_RATE:
        # Any rate near the usual one will do, so the ratio may be a simple one.
        ratio = 1 / Fraction(rate / MODE_S_RATE).limit_denominator(6)
        taps = filter.firdes.low_pass(ratio.numerator, ratio.numerator * rate, 1.2e6, 0.8e6)
        chain.append(filter.rational_resampler_ccf(ratio.numerator, ratio.denominator, taps))
        rate *= float(ratio)
    receiver = mode_s_receiver(rate, **rules)
    graph.connect(*chain, receiver)
    return Receiver(receiver, rate)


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


def fm_channels(
    protocol: str, samples: Samples, frequency: Optional[float], bandwidth: float
) -> list[tuple[str, float]]:
    """The name and the offset of each channel to listen to."""
    wanted = [("A", frequency)]
    if protocol == "ais" and frequency == PROTOCOLS["ais"].frequency:
        # A recording that does not say may be of both channels, or of one at its center.
        wanted = [*AIS_CHANNELS.items(), *([] if samples.center else wanted)]
        samples = samples._replace(center=samples.center or frequency)
    elif frequency == AIS_CHANNELS["B"]:
        wanted = [("B", frequency)]
    offsets = [(name, _offset_of(each, samples, bandwidth)) for name, each in wanted]
    held = [(name, offset) for name, offset in offsets if offset is not None]
    if not held:
        raise _out_of_band(samples, bandwidth)
    return held


def hdlc(
    graph: gr.top_block, protocol: str, audio: Audio, port: int, baud: float, **rules: Any
) -> frame_receiver:
    """AX.25 is on tones up to 1200 baud, and scrambled above."""
    has_tones = protocol == "ax25" and baud <= 1200
    deframer = (
        hdlc_deframer(*AIS_LENGTHS, sender="ais", **rules)
        if protocol == "ais"
        else hdlc_deframer(g3ruh=not has_tones, **rules)
    )
    demodulator = fsk_demodulator(audio.rate, baud, **(BELL_202 if has_tones else {}))
    graph.connect((audio.block, port), demodulator, deframer)
    return deframer
