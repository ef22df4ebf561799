# SPDX-License-Identifier: GPL-3.0-or-later
"""The receivers of gr_gcd listen, from samples or audio to PDUs."""
import tempfile
import time
from dataclasses import replace
from functools import partial
from typing import Any, Callable, Iterator

import numpy as np
from numpy.typing import NDArray

from ... import _native, crc_deframer, fsk_demodulator, hdlc_deframer, mode_s_receiver
from ..._internal.tables import Row
from ...listen import signals
from ...listen.air import Transmitter, on_air
from ...listen.offline import receive_file
from ...listen.protocols import AIS_SPREAD, BELL_202, FM_BANDWIDTH, MODE_S_RATE
from .timing import Effort

AUDIO_RATE = 48e3


def _percent_of_a_core(
    values: NDArray[Any], rate: float, chain: Callable[[], list[Any]], effort: Effort
) -> float:
    """The processor time of all threads, the source's included."""
    times = []
    with tempfile.NamedTemporaryFile() as file:
        values.tofile(file.name)
        for _ in range(effort.rounds):
            start = time.process_time()
            receive_file(file.name, values.itemsize, *chain())
            times.append(time.process_time() - start)
    return 100 * min(times) * rate / len(values)


def _fm_receiver(rate: float, sender: Transmitter, centers: list[float]) -> list[Any]:
    """As gr_gcd listen makes it."""
    channels = [_native.fm_channel(center, 16e3) for center in centers]
    mark, space = sender.tones or (0, 0)
    framing = _native.hdlc_format(15, 1024, True, False, _native.bit_span(0, 0))
    repair = _native.repair_options(True, None, None)
    form = _native.fm_format(
        rate, channels, FM_BANDWIDTH, sender.baud, mark, space, framing, repair, 0
    )
    return [_native.fm_receiver(form)]


def _loads_from_iq(source: np.random.Generator, count: int, effort: Effort) -> Iterator[Row]:
    tones = (BELL_202["mark"], BELL_202["space"])
    for name, rate, sender, centers, size, weak in (
        ("ais, both channels", 96e3, Transmitter(9600, 2400), [-AIS_SPREAD, AIS_SPREAD], 21, 5),
        ("ax25, 9600 baud", 48e3, Transmitter(9600, 3000), [0.0], 80, 5),
        ("ax25, 1200 baud", 48e3, Transmitter(1200, 3000, tones), [0.0], 80, 11),
    ):
        frames = (signals.with_fcs(source.bytes(size)) for _ in range(count * 21 // size))
        levels = [signals.line_coded(signals.hdlc_bits([each], 3)) for each in frames]
        bursts = [
            np.sum([replace(sender, offset=at).burst(each, rate) for at in centers], 0)
            for each in levels
        ]
        chain = partial(_fm_receiver, rate, sender, centers)
        loads = {
            title: _percent_of_a_core(
                on_air(bursts, rate / sender.baud, ebn0, source, gap=12), rate, chain, effort
            )
            for title, ebn0 in (("strong", 25), ("weak", weak), ("noise alone", -60))
        }
        yield {"receiver": f"{name}, from IQ", **loads}


def load(effort: Effort) -> list[Row]:
    """The receivers in real time: percent of one core"""
    source = np.random.default_rng(1)
    count = effort.frames(256)
    squitters = [signals.mode_s_frame(b"\x8d" + source.bytes(10)) for _ in range(count)]
    bits = signals.hdlc_bits(signals.with_fcs(source.bytes(60)) for _ in range(count // 8))
    packets = np.concatenate([signals.cc11xx_levels(source.bytes(60)) for _ in range(count // 8)])
    tones = (BELL_202["mark"], BELL_202["space"])
    cases: dict[str, tuple[NDArray[Any], float, Callable[[], list[Any]]]] = {
        "adsb, 2000 frames a second": (
            signals.mode_s_samples(squitters, MODE_S_RATE, source, gap=380),
            0.2,
            lambda: [mode_s_receiver()],
        ),
        "ais or ax25, 9600 baud": (
            signals.discriminator_audio(signals.line_coded(bits), AUDIO_RATE, 9600),
            0.55,
            lambda: [fsk_demodulator(AUDIO_RATE, 9600), hdlc_deframer()],
        ),
        "ax25, 1200 baud": (
            signals.discriminator_audio(signals.line_coded(bits), AUDIO_RATE, 1200, tones),
            0.9,
            lambda: [fsk_demodulator(AUDIO_RATE, 1200, **BELL_202), hdlc_deframer()],
        ),
        "cc11xx, 9600 baud": (
            signals.discriminator_audio(packets, AUDIO_RATE, 9600),
            0.55,
            lambda: [fsk_demodulator(AUDIO_RATE, 9600), crc_deframer("cc11xx")],
        ),
    }
    rows: list[Row] = []
    for name, (clean, deviation, chain) in cases.items():
        rate = MODE_S_RATE if np.iscomplexobj(clean) else AUDIO_RATE
        loads = {
            title: _percent_of_a_core(
                signals.noisy(level * clean, deviation, source), rate, chain, effort
            )
            for title, level in (("strong", 10), ("weak", 1), ("noise alone", 0))
        }
        rows.append({"receiver": name, **loads})
    return [*rows, *_loads_from_iq(source, count // 8, effort)]
