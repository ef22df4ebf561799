# SPDX-License-Identifier: GPL-3.0-or-later
"""The share of wrong frames among those that each receiver delivers, with and without repair."""
import tempfile
from typing import Any, Callable, Iterator, NamedTuple, Optional, Sequence

import numpy as np
from gnuradio import blocks, gr
from numpy.typing import NDArray

from ... import crc_deframer, fsk_demodulator, fsk_iq_demodulator, hdlc_deframer, mode_s_receiver
from ..._internal.sources import Samples
from ..._internal.tables import Row
from ...listen import Frame, receive, signals
from ...listen.air import Transmitter
from ...listen.blocks import frame_collector
from ...listen.protocols import AIS_LENGTHS, PROTOCOLS, Settings
from .study import Study

Source = np.random.Generator
Values = NDArray[Any]
RATE = 48e3
SENDERS = 50
GMSK, APRS = Transmitter(9600, 2400), Transmitter(1200, 3000, (1200, 2200))


class Traffic(NamedTuple):
    """Frames, and their signal without noise."""

    frames: Sequence[bytes]
    clean: Values


def packets(source: Source, count: int, size: int = 24) -> Traffic:
    payloads = [source.bytes(size) for _ in range(count)]
    levels = np.concatenate([signals.cc11xx_levels(each) for each in payloads])
    return Traffic([bytes([size]) + each for each in payloads], levels)


def _over_hdlc(frames: list[bytes], g3ruh: bool) -> Traffic:
    bits = signals.hdlc_bits(map(signals.with_fcs, frames))
    return Traffic(frames, signals.line_coded(bits, g3ruh=g3ruh))


def ais(source: Source, count: int, senders: int = SENDERS) -> Traffic:
    """Position reports."""
    ships = source.integers(200_000_000, 800_000_000, senders).tolist()
    heads = [b"\x04" + (mmsi << 2).to_bytes(4, "big") for mmsi in ships]
    return _over_hdlc([heads[at % senders] + source.bytes(16) for at in range(count)], False)


def ax25(source: Source, count: int, size: int = 40, senders: int = SENDERS) -> Traffic:
    def call_sign() -> bytes:
        return bytes(2 * source.integers(ord("A"), ord("Z") + 1, 6, np.uint8))

    heads = [call_sign() + b"\x60" + call_sign() + b"\x61\x03\xf0" for _ in range(senders)]
    return _over_hdlc([heads[at % senders] + source.bytes(size - 16) for at in range(count)], True)


def mode_s(source: Source, count: int) -> Traffic:
    """Two in five are DF17, and the others DF11, 4 and 20."""
    addresses = [source.bytes(3) for _ in range(SENDERS)]
    frames = []
    for first in source.choice([0x8D, 0x8D, 0x5D, 0x20, 0xA0], count):
        address, head = addresses[source.integers(SENDERS)], bytes([first])
        if first in (0x8D, 0x5D):
            frames.append(signals.mode_s_frame(head + address + source.bytes(7 * (first > 0x80))))
        else:
            content = head + source.bytes(10 if first > 0x80 else 3)
            frames.append(signals.mode_s_frame(content, int.from_bytes(address, "big")))
    return Traffic(frames, signals.mode_s_samples(frames, 2.4e6, source, gap=200))


def as_audio(traffic: Traffic) -> Traffic:
    return Traffic(traffic.frames, signals.discriminator_audio(traffic.clean, RATE, 9600))


def as_samples(traffic: Traffic) -> Traffic:
    return Traffic(traffic.frames, GMSK.burst(traffic.clean, RATE))


def as_aprs(frames: Sequence[bytes]) -> Traffic:
    """Each in a burst of its own, as the stations take turns."""
    pause = np.zeros(int(RATE / 3), np.complex64)
    bursts = (APRS.burst(_over_hdlc([each], False).clean, RATE) for each in frames)
    return Traffic(frames, np.concatenate([part for each in bursts for part in (pause, each)]))


def listened(protocol: str, baud: Optional[int], samples: Values, repair: bool) -> list[Frame]:
    """With all the chains of gr_gcd listen, on one channel."""
    frequency, graph = 161.975e6, gr.top_block()
    frames: list[Frame] = []
    with tempfile.NamedTemporaryFile() as file:
        samples.tofile(file.name)
        signal = Samples(blocks.file_source(gr.sizeof_gr_complex, file.name), RATE, frequency)
        settings = Settings(frequency, baud, None, repair, None)
        (receiver,) = PROTOCOLS[protocol].build(graph, signal, settings)
        graph.msg_connect(receiver.block, "out", frame_collector(frames.append), "in")
        graph.run()
    return frames


class Case(NamedTuple):
    traffic: Callable[[Source, int], Traffic]
    hear: Callable[[Values, bool], list[Frame]]  # with or without repair
    bit_length: float  # in items
    levels: tuple[float, ...]  # Eb/N0 in dB: about a tenth, a half and nine tenths arrive
    batch: int  # frames for each new receiver
    batches: int


CASES = {
    "crc_deframer": Case(
        packets,
        lambda values, repair: receive(values, crc_deframer("cc11xx", repair=repair)),
        1,
        (3.8, 4.5, 5.6),
        5000,
        12,
    ),
    "hdlc_deframer, AIS": Case(
        ais,
        lambda values, repair: receive(
            values, hdlc_deframer(*AIS_LENGTHS, sender="ais", repair=repair)
        ),
        1,
        (3.5, 4.3, 5.4),
        5000,
        12,
    ),
    "hdlc_deframer, AX.25": Case(
        ax25,
        lambda values, repair: receive(values, hdlc_deframer(g3ruh=True, repair=repair)),
        1,
        (4.6, 5.3, 6.2),
        5000,
        8,
    ),
    "fsk_demodulator, crc_deframer": Case(
        lambda source, count: as_audio(packets(source, count)),
        lambda values, repair: receive(
            values, fsk_demodulator(RATE, 9600), crc_deframer("cc11xx", repair=repair)
        ),
        5,
        (5.5, 6.3, 7.4),
        5000,
        4,
    ),
    "fsk_iq_demodulator, crc_deframer": Case(
        lambda source, count: as_samples(packets(source, count)),
        lambda values, repair: receive(
            values, fsk_iq_demodulator(RATE, 9600), crc_deframer("cc11xx", repair=repair)
        ),
        5,
        (4.2, 5.1, 6.4),
        2500,
        2,
    ),
    "listen ais": Case(
        lambda source, count: as_samples(ais(source, count)),
        lambda values, repair: listened("ais", None, values, repair),
        5,
        (3.7, 4.4, 5.6),
        2500,
        2,
    ),
    "listen ax25, 9600 baud": Case(
        lambda source, count: as_samples(ax25(source, count)),
        lambda values, repair: listened("ax25", 9600, values, repair),
        5,
        (4.5, 5.1, 6.2),
        2500,
        1,
    ),
    "listen ax25, 1200 baud": Case(
        lambda source, count: as_aprs(ax25(source, count).frames),
        lambda values, repair: listened("ax25", 1200, values, repair),
        40,
        (9.5, 10, 11),
        200,
        1,
    ),
    "mode_s_receiver": Case(
        mode_s,
        lambda values, repair: receive(values, mode_s_receiver(repair=repair)),
        0.9,
        (7, 8, 11),
        5000,
        2,
    ),
}


class Count(NamedTuple):
    delivered: int
    wrong: int


def counted(
    case: Case, traffic: Traffic, level: float, batches: int, seed: int, repair: bool = True
) -> Count:
    """Each batch is the same `traffic` in new noise."""
    source, sent = np.random.default_rng(seed), set(traffic.frames)
    deviation = np.sqrt(case.bit_length / 2 / 10 ** (level / 10))
    delivered = wrong = 0
    for _ in range(batches):
        frames = case.hear(signals.noisy(traffic.clean, deviation, source), repair)
        delivered += len(frames)
        wrong += sum(frame.content not in sent for frame in frames)
    return Count(delivered, wrong)


def _rows(study: Study) -> Iterator[Row]:
    for name, case in CASES.items():
        traffic = case.traffic(np.random.default_rng(1), case.batch)
        batches = case.batches * study.pick(1, 20)
        for seed, level in enumerate(case.levels):
            plain, ours = (
                counted(case, traffic, level, batches, seed, repair) for repair in (False, True)
            )
            yield {
                "receiver": name,
                "dB": level,
                "sent": batches * case.batch,
                "plain: wrong": f"{plain.wrong} of {plain.delivered}",
                "with repair: wrong": f"{ours.wrong} of {ours.delivered}",
            }


def wrong_frames(study: Study) -> None:
    """The receivers' wrong frames, with and without repair"""
    study.table("Wrong frames among those delivered, by Eb/N0.", list(_rows(study)))
