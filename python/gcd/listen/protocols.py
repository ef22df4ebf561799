# SPDX-License-Identifier: GPL-3.0-or-later
"""The protocols of gr_gcd listen. Each is a row, with the function that builds its blocks."""
import math
from fractions import Fraction
from typing import Callable, NamedTuple, Optional

from gnuradio import blocks, filter, gr

from .. import _native
from .._internal.sources import Audio, Samples, Signal
from ..receivers import SENDER_FIELDS, mode_s_receiver
from .channels import Channel, held_channels, narrowed

MODE_S_RATE, FASTEST_MODE_S_RATE, MODE_S_BANDWIDTH = 2.4e6, 4e6, 2e6
AIS_BAUD, AIS_CENTER, AIS_SPREAD = 9600, 162e6, 25e3  # A lies that far below, and B above
UNCLAIMED_BY_AIS = 7e3  # around the center, in Hz: no crystal brings A or B there
AIS_LENGTHS = (5, 133)  # in bytes: a message's header alone, and type 26 in five slots
AX25_LENGTHS = (15, 1024)
BELL_202_BAUD, BELL_202 = 1200, {"mark": 1200.0, "space": 2200.0}
BAUDS_ON_TONES, SCRAMBLED_BAUDS = range(1100, 1301), range(2000, 38401)
FM_BANDWIDTH = 15e3  # in Hz, up to 9600 baud
FM_RATE = 240e3  # holds both channels of AIS, at any crystal's error


class Settings(NamedTuple):
    """What the user asked for. None leaves the choice to the protocol."""

    frequency: Optional[float]
    baud: Optional[int]
    bandwidth: Optional[float]
    repair: bool
    min_evidence: Optional[float]


class Receiver(NamedTuple):
    block: _native.frame_receiver
    item_rate: float  # of its input
    channels: str = "A"  # a letter for each
    baud: Optional[float] = None


def _adsb(graph: gr.top_block, source: Signal, settings: Settings) -> list[Receiver]:
    assert isinstance(source, Samples)  # its row does not take --audio-file
    (channel,) = held_channels(source, [Channel("A", settings.frequency)], MODE_S_BANDWIDTH)
    chain, rate, offset = [source.block], source.rate, source.offset_of(channel.frequency)
    if offset:
        chain.append(blocks.rotator_cc(-2 * math.pi * offset / rate))
    if rate > FASTEST_MODE_S_RATE:
        # Any rate near the usual one will do, so the ratio may be a simple one.
        ratio = 1 / Fraction(rate / MODE_S_RATE).limit_denominator(6)
        taps = filter.firdes.low_pass(ratio.numerator, ratio.numerator * rate, 1.2e6, 0.8e6)
        chain.append(filter.rational_resampler_ccf(ratio.numerator, ratio.denominator, taps))
        rate *= float(ratio)
    receiver = mode_s_receiver(rate, repair=settings.repair, min_evidence=settings.min_evidence)
    graph.connect(*chain, receiver)
    return [Receiver(receiver, rate * source.speed)]


class _Modem(NamedTuple):
    baud: int
    tones: dict[str, float]
    bandwidth: float
    framing: _native.hdlc_format


def _from_audio(
    graph: gr.top_block, source: Audio, port: int, modem: _Modem, repair: _native.repair_options
) -> Receiver:
    if modem.tones:
        mark, space = modem.tones["mark"], modem.tones["space"]
        block = _native.tone_receiver(source.rate, modem.baud, mark, space, modem.framing, repair)
        graph.connect((source.block, port), block)
        return Receiver(block, source.rate, "AB"[port], modem.baud)
    block = _native.hdlc_deframer(modem.framing, repair)
    graph.connect((source.block, port), _native.fsk_demodulator(source.rate, modem.baud), block)
    return Receiver(block, modem.baud, "AB"[port], modem.baud)


def _over_fm(
    graph: gr.top_block, source: Signal, channels: list[Channel], modem: _Modem, settings: Settings
) -> list[Receiver]:
    """One receiver for the `channels` that samples hold, or one for each channel of audio."""
    repair = _native.repair_options(settings.repair, settings.min_evidence, None)
    if isinstance(source, Audio):
        return [_from_audio(graph, source, port, modem, repair) for port in range(source.channels)]
    bandwidth = settings.bandwidth or modem.bandwidth
    held = held_channels(source, channels, bandwidth)
    band, offsets = narrowed(graph, source, held, bandwidth)
    places = [_native.fm_channel(at, each.most_mistuning) for at, each in zip(offsets, held)]
    mark, space = modem.tones.get("mark", 0), modem.tones.get("space", 0)
    spike = offsets[0] - source.offset_of(held[0].frequency)
    receiver = _native.fm_receiver(
        _native.fm_format(
            band.rate, places, bandwidth, modem.baud, mark, space, modem.framing, repair, spike
        )
    )
    graph.connect(band.block, receiver)
    names = "".join(each.name for each in held)
    return [Receiver(receiver, band.rate * band.speed, names, modem.baud)]


def _hdlc(lengths: tuple[int, int], g3ruh: bool, sender: str) -> _native.hdlc_format:
    return _native.hdlc_format(*lengths, True, g3ruh, _native.bit_span(*SENDER_FIELDS[sender]))


def _ais(graph: gr.top_block, source: Signal, settings: Settings) -> list[Receiver]:
    """A frequency may have been corrected by hand, so the nearest channel is meant, or both."""
    frequency = settings.frequency or AIS_CENTER
    steps = round((frequency - AIS_CENTER) / AIS_SPREAD)
    channels = [Channel("B" if steps == 1 else "A", frequency)]
    if isinstance(source, Samples) and steps == 0:
        # A recording that does not say may be of both channels, or of one at its center.
        may_be_one = not source.center or frequency != AIS_CENTER
        channels = [Channel("A", frequency - AIS_SPREAD), Channel("B", frequency + AIS_SPREAD)]
        channels += [Channel("A", frequency, UNCLAIMED_BY_AIS)] * may_be_one
        source = source._replace(center=source.center or frequency)
    modem = _Modem(AIS_BAUD, {}, FM_BANDWIDTH, _hdlc(AIS_LENGTHS, False, "ais"))
    return _over_fm(graph, source, channels, modem, settings)


def ax25_baud(asked: Optional[int]) -> int:
    baud = BELL_202_BAUD if asked is None else asked
    if baud not in BAUDS_ON_TONES and baud not in SCRAMBLED_BAUDS:
        raise ValueError(
            f"the baud rate is {baud} but must be near {BELL_202_BAUD}, or from "
            f"{SCRAMBLED_BAUDS[0]} to {SCRAMBLED_BAUDS[-1]}"
        )
    return baud


def _ax25(graph: gr.top_block, source: Signal, settings: Settings) -> list[Receiver]:
    baud = ax25_baud(settings.baud)
    modem = _Modem(
        baud,
        BELL_202 if baud in BAUDS_ON_TONES else {},
        FM_BANDWIDTH * max(baud / 9600, 1),
        _hdlc(AX25_LENGTHS, baud in SCRAMBLED_BAUDS, "ax25"),
    )
    return _over_fm(graph, source, [Channel("A", settings.frequency)], modem, settings)


class Protocol(NamedTuple):
    build: Callable[[gr.top_block, Signal, Settings], list[Receiver]]
    formats: tuple[str, ...]  # the first is printed by default
    flags: tuple[str, ...]  # those that only some protocols take
    frequency: Optional[float] = None
    whole_band_rate: Optional[float] = None  # if its signal fills a radio's band
    usual_bauds: tuple[int, ...] = ()  # if there is a choice; the first is the default
    weighs_undamaged_frames: bool = False  # so that min_evidence matters without repair


PROTOCOLS = {
    "adsb": Protocol(
        _adsb, ("avr", "hex", "beast"), (), 1090e6, MODE_S_RATE, weighs_undamaged_frames=True
    ),
    "ais": Protocol(_ais, ("nmea", "hex"), ("audio_file", "bandwidth"), AIS_CENTER),
    "ax25": Protocol(
        _ax25,
        ("text", "hex", "kiss"),
        ("audio_file", "baud", "bandwidth"),
        usual_bauds=(1200, 9600, 4800, 2400, 19200),
    ),
}
