# SPDX-License-Identifier: GPL-3.0-or-later
"""FM bursts as an antenna gets them, for trying receivers without one."""
from dataclasses import dataclass
from typing import Optional, Sequence

import numpy as np
from numpy.typing import NDArray

from . import signals

Samples = NDArray[np.complex64]


@dataclass(frozen=True)
class Transmitter:
    """GFSK or AFSK on FM, with the faults of real ones. Frequencies are in Hz."""

    baud: float
    deviation: float
    tones: Optional[tuple[float, float]] = None
    offset: float = 0
    drift: float = 0  # each second
    settling: float = 0  # a further offset at the start, which decays over 20 symbols
    fading: float = 0  # the share by which the amplitude swings, once in 200 symbols
    echo: complex = 0  # the gain of a copy that comes a fifth of a symbol later

    def burst(self, levels: signals.Floats, rate: float) -> Samples:
        """With a power of about 1."""
        audio = signals.discriminator_audio(levels, rate, self.baud, self.tones).astype(float)
        symbols = np.arange(len(audio)) * self.baud / rate
        hertz = self.deviation * audio + self.offset + self.drift * symbols / self.baud
        hertz += self.settling * np.exp(-symbols / 20)
        amplitude = 1 + self.fading * np.sin(2 * np.pi * symbols / 200)
        direct = amplitude * np.exp(2j * np.pi * np.cumsum(hertz) / rate)
        delay = max(round(rate / self.baud / 5), 1)
        return np.asarray(direct + self.echo * np.roll(direct, delay), np.complex64)


def on_air(
    bursts: Sequence[Samples],
    symbol_length: float,
    ebn0: float,
    source: np.random.Generator,
    gap: int = 150,
) -> Samples:
    """Each at its own phase, after up to twice `gap` symbols, in thermal noise."""
    parts = []
    for burst in bursts:
        silence = np.zeros(round(source.uniform(gap, 2 * gap) * symbol_length))
        parts += [silence, burst * np.exp(2j * np.pi * source.random())]
    deviation = np.sqrt(symbol_length / 2 / 10 ** (ebn0 / 10))
    return signals.noisy(np.concatenate([*parts, parts[0]]), deviation, source)
