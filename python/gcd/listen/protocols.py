# SPDX-License-Identifier: GPL-3.0-or-later
"""The protocols of gr_gcd listen. Each is a row, with the function that builds its blocks."""
import math
from fractions import Fraction
from typing import Any, Callable, NamedTuple, Optional, Union

from gnuradio import blocks, filter, gr

from .._native import frame_receiver, fsk_demodulator
from ..receivers import hdlc_deframer, mode_s_receiver
from .channels import discriminator, held_channels
from .sources import Audio, Samples

MODE_S_RATE, FASTEST_MODE_S_RATE, MODE_S_BANDWIDTH = 2.4e6, 4e6, 2e6
AIS_BAUD, AIS_CENTER = 9600, 162e6
AIS_CHANNELS = {"A": 161.975e6, "B": 162.025e6}
AIS_LENGTHS = (9, 126)  # in bytes: message type 10, and five slots
BELL_202_BAUD, BELL_202 = 1200, {"mark": 1200.0, "space": 2200.0}
FM_BANDWIDTH = 15e3  # in Hz, up to 9600 baud

Source = Union[Samples, Audio]


class Settings(NamedTuple):
    """What the user asked for. None leaves the choice to the protocol."""

    frequency: Optional[float]
    baud: Optional[int]
    bandwidth: Optional[float]
    repair_rules: dict[str, Any]


class Receiver(NamedTuple):
    block: frame_receiver
    item_rate: float  # of its input
    channel: str = "A"


def _adsb(graph: gr.top_block, source: Source, settings: Settings) -> list[Receiver]:
    assert isinstance(source, Samples)  # its row does not take --wav-file
    ((_, offset),) = held_channels(source, [("A", settings.frequency)], MODE_S_BANDWIDTH)
    chain, rate = [source.block], source.rate
    if offset:
        chain.append(blocks.rotator_cc(-2 * math.pi * offset / rate))
    if rate > FASTEST_MODE_S_RATE:
        # Any rate near the usual one will do, so the ratio may be a simple one.
        ratio = 1 / Fraction(rate / MODE_S_RATE).limit_denominator(6)
        taps = filter.firdes.low_pass(ratio.numerator, ratio.numerator * rate, 1.2e6, 0.8e6)
        chain.append(filter.rational_resampler_ccf(ratio.numerator, ratio.denominator, taps))
        rate *= float(ratio)
    receiver = mode_s_receiver(rate, **settings.repair_rules)
    graph.connect(*chain, receiver)
    return [Receiver(receiver, rate)]


def _over_fm(
    graph: gr.top_block,
    source: Source,
    channels: list[tuple[str, Optional[float]]],
    bandwidth: float,
    baud: int,
    tones: dict[str, float],
    make_deframer: Callable[[], frame_receiver],
) -> list[Receiver]:
    """A receiver for each of the `channels` that samples hold, or for each channel of audio."""
    if isinstance(source, Audio):
        feeds = [("AB"[port], source, port) for port in range(source.channels)]
    else:
        feeds = [
            (name, discriminator(graph, source, offset, bandwidth), 0)
            for name, offset in held_channels(source, channels, bandwidth)
        ]
    receivers = []
    for name, audio, port in feeds:
        deframer = make_deframer()
        graph.connect((audio.block, port), fsk_demodulator(audio.rate, baud, **tones), deframer)
        receivers.append(Receiver(deframer, baud, name))
    return receivers


def _ais(graph: gr.top_block, source: Source, settings: Settings) -> list[Receiver]:
    name = "B" if settings.frequency == AIS_CHANNELS["B"] else "A"
    channels = [(name, settings.frequency)]
    if isinstance(source, Samples) and settings.frequency == AIS_CENTER:
        # A recording that does not say may be of both channels, or of one at its center.
        channels = [*AIS_CHANNELS.items(), *([] if source.center else channels)]
        source = source._replace(center=source.center or AIS_CENTER)
    return _over_fm(
        graph,
        source,
        channels,
        settings.bandwidth or FM_BANDWIDTH,
        AIS_BAUD,
        {},
        lambda: hdlc_deframer(*AIS_LENGTHS, sender="ais", **settings.repair_rules),
    )


def _ax25(graph: gr.top_block, source: Source, settings: Settings) -> list[Receiver]:
    """It is on tones at 1200 baud, and scrambled above."""
    baud = settings.baud or BELL_202_BAUD
    has_tones = baud == BELL_202_BAUD
    return _over_fm(
        graph,
        source,
        [("A", settings.frequency)],
        settings.bandwidth or FM_BANDWIDTH * max(baud / 9600, 1),
        baud,
        BELL_202 if has_tones else {},
        lambda: hdlc_deframer(g3ruh=not has_tones, **settings.repair_rules),
    )


class Protocol(NamedTuple):
    build: Callable[[gr.top_block, Source, Settings], list[Receiver]]
    formats: tuple[str, ...]  # the first is printed by default
    flags: tuple[str, ...]  # those that only some protocols take
    frequency: Optional[float] = None
    device_rate: Optional[float] = None  # if it needs a radio's whole band


PROTOCOLS = {
    "adsb": Protocol(_adsb, ("avr", "hex", "beast"), (), 1090e6, MODE_S_RATE),
    "ais": Protocol(_ais, ("nmea", "hex"), ("wav_file", "bandwidth"), AIS_CENTER),
    "ax25": Protocol(_ax25, ("text", "hex", "kiss"), ("wav_file", "baud", "bandwidth")),
}
