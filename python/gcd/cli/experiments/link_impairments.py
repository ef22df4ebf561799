# SPDX-License-Identifier: GPL-3.0-or-later
"""What each fault of a real radio costs the link, in dB."""
import tempfile
from functools import partial
from typing import Any, Callable

import numpy as np
from gnuradio import blocks, gr
from numpy.typing import NDArray

from ... import link
from ...link.blocks import AMPLITUDE, SAMPLES_PER_SYMBOL
from .study import Study

Samples = NDArray[np.complex128]
RATE = 1e6
LOST_SHARE = 0.1
HIGHEST_ES_N0 = 14


def _tone(hertz: float, signal: Samples) -> Samples:
    return np.asarray(np.exp(2j * np.pi * hertz / RATE * np.arange(len(signal))))


def _offset(hertz: float, signal: Samples) -> Samples:
    return signal * _tone(hertz, signal)


def _interferer(hertz: float, decibels: float, signal: Samples) -> Samples:
    return np.asarray(signal + AMPLITUDE * 10 ** (decibels / 20) * _tone(hertz, signal))


def _linewidth(hertz: float, signal: Samples) -> Samples:
    steps = np.random.default_rng(2).normal(0, np.sqrt(2 * np.pi * hertz / RATE), len(signal))
    return np.asarray(signal * np.exp(1j * np.cumsum(steps)))


def _clock(ppm: float, signal: Samples) -> Samples:
    size = round(len(signal) * (1 + ppm * 1e-6))
    spectrum, half = np.fft.fft(signal), len(signal) // 2
    return np.fft.ifft(np.insert(spectrum, half, np.zeros(size - len(signal))))


def _echo(delay: int, gain: float, signal: Samples) -> Samples:
    return np.asarray((signal + gain * np.exp(2j) * np.roll(signal, delay)) / np.hypot(1, gain))


def _pulses(length: int, decibels: float, signal: Samples) -> Samples:
    source = np.random.default_rng(4)
    struck = np.repeat(source.random(len(signal) // length + 1) < 0.01, length)[: len(signal)]
    noise = source.standard_normal(2 * len(signal)).view(np.complex128) / np.sqrt(2)
    return np.asarray(signal + AMPLITUDE * 10 ** (decibels / 20) * struck * noise)


IMPAIRMENTS: dict[str, Callable[[Samples], Samples]] = {
    "none": np.copy,
    "DC, 20 dB above the signal": partial(_interferer, 0, 20),
    "offset of 100 kHz": partial(_offset, 1e5),
    "offset of 150 kHz": partial(_offset, 1.5e5),
    "linewidth of 100 Hz": partial(_linewidth, 100),
    "linewidth of 300 Hz": partial(_linewidth, 300),
    "tone at 37 kHz, as strong as the signal": partial(_interferer, 37e3, 0),
    "the same, 20 dB stronger": partial(_interferer, 37e3, 20),
    "clock error of 300 ppm": partial(_clock, 300),
    "echo of -6 dB, 2 symbols late": partial(_echo, 8, 0.5),
    "pulses of 32 samples, 30 dB above the signal, 1% of the time": partial(_pulses, 32, 30),
    "the same, of one sample": partial(_pulses, 1, 30),
}


def _bursts(modulation: str, size: int) -> tuple[Samples, int]:
    graph, sink = gr.top_block(), blocks.vector_sink_c()
    sender = link.file_sender(np.random.default_rng(1).bytes(size))
    graph.connect(sender, link.burst_transmitter(modulation=modulation), sink)
    graph.run()
    return np.array(sink.data()), sender.frame_count


def _frames_received(samples: Samples, modulation: str) -> int:
    with tempfile.NamedTemporaryFile() as file:
        samples.astype(np.complex64).tofile(file.name)
        graph, receiver = gr.top_block(), link.burst_receiver(modulation=modulation)
        graph.connect(blocks.file_source(gr.sizeof_gr_complex, file.name, False), receiver)
        graph.run()
        return receiver.status().frames


def _needed_es_n0(signal: Samples, frames: int, modulation: str) -> float:
    """By bisection, on the same noise each time."""
    noise = np.random.default_rng(3).standard_normal(2 * len(signal)).view(np.complex128)
    noise *= AMPLITUDE * np.sqrt(SAMPLES_PER_SYMBOL / 2)
    low, high = -2.0, float(HIGHEST_ES_N0)
    while high - low > 0.02:
        middle = (low + high) / 2
        received = _frames_received(signal + noise * 10 ** (-middle / 20), modulation)
        low, high = (low, middle) if received >= (1 - LOST_SHARE) * frames else (middle, high)
    return high if high < HIGHEST_ES_N0 else np.inf


def losses(study: Study) -> None:
    """What each impairment costs the radio link"""
    rows: list[dict[str, Any]] = [{"at 1 MS/s": name} for name in IMPAIRMENTS]
    for modulation in ("bpsk", "qpsk"):
        signal, frames = _bursts(modulation, study.pick(30_000, 100_000))
        needed = [_needed_es_n0(each(signal), frames, modulation) for each in IMPAIRMENTS.values()]
        for row, es_n0 in zip(rows, needed):
            row[modulation] = round(es_n0 - needed[0], 2)
    study.table("The extra Es/N0, in dB, at which a tenth of the frames is lost.", rows[1:])
