# SPDX-License-Identifier: GPL-3.0-or-later
"""The receivers of gr_gcd listen, from samples or audio to PDUs."""
import tempfile
import time
from typing import Any, Callable

import numpy as np
from numpy.typing import NDArray

from .. import crc_deframer, fsk_demodulator, hdlc_deframer, mode_s_receiver
from ..listen import signals
from ..listen.offline import receive_file
from ..listen.protocols import BELL_202, MODE_S_RATE
from ..tables import Row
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
    return rows
