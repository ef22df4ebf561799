# SPDX-License-Identifier: GPL-3.0-or-later
"""Finds bursts in matched-filtered samples, and takes level, timing and carrier off them.

Each burst is estimated as a whole. GNU Radio's tracking loops slip at the Es/N0 where these
codes work, around 0 dB, and would cost most of the coding gain.
"""
from dataclasses import dataclass
from typing import Iterator, Optional

import numpy as np
from numpy.typing import NDArray
from scipy import fft, ndimage, signal

from .burst import POSTAMBLE, PREAMBLE, SAMPLES_PER_SYMBOL as STEP, BurstFormat, Samples

# Both statistics have a mean of 1 on noise, whatever its level.
CANDIDATE_THRESHOLD = 10.0
PREAMBLE_THRESHOLD = 35.0
LARGEST_CLOCK_ERROR = 300e-6
PHASE_WINDOW = 384  # symbols


@dataclass(frozen=True)
class Burst:
    llrs: NDArray[np.float32]
    es_n0: float  # dB
    frequency: float  # cycles per sample


def _peak(values: NDArray[np.float64]) -> float:
    """The index of the maximum, refined by a parabola."""
    at = int(np.argmax(values[1:-1])) + 1
    before, top, after = values[at - 1 : at + 2]
    bend = before - 2 * top + after
    return at + (float(np.clip((before - after) / (2 * bend), -1, 1)) if bend < 0 else 0.0)


def _turned_back(symbols: Samples, frequency: float) -> Samples:
    return np.asarray(
        symbols * np.exp(-2j * np.pi * frequency * np.arange(len(symbols))), np.complex64
    )


def _smooth(values: Samples, width: int) -> Samples:
    """A triangular moving average."""
    for _ in range(2):
        values = ndimage.uniform_filter1d(values, width, mode="constant")
    return values


class Synchronizer:
    def __init__(self, burst: BurstFormat) -> None:
        self._burst = burst
        self._preamble = burst.known[:PREAMBLE]
        self._steps = np.zeros(STEP * (PREAMBLE - 2) + 1, np.float32)
        self._steps[::STEP] = self._preamble[1:] * self._preamble[:-1]
        self._margin = 2 * STEP + int(LARGEST_CLOCK_ERROR * STEP * burst.length)
        self._samples = np.zeros(2 * self._margin, np.complex64)

    def feed(self, samples: Samples) -> Iterator[Burst]:
        """The bursts that end in these samples, given those before."""
        clean = np.where(np.abs(samples) < 1e8, samples, 0)
        self._samples = np.concatenate([self._samples, clean])
        first = 2 * self._margin
        end = len(self._samples) - STEP * self._burst.length - 2 * self._margin
        if end <= first:
            return
        window, self._samples = self._samples, self._samples[end - first :]
        for start in self._candidates(window[: end + first + STEP * PREAMBLE]):
            if first <= start < end:
                burst = self._demodulate(window, start)
                if burst is not None:
                    yield burst

    def _candidates(self, samples: Samples) -> list[int]:
        """Where the phase steps from symbol to symbol resemble the preamble's, which a
        frequency offset turns but does not blur."""
        steps = samples[STEP:] * samples[:-STEP].conj()
        match = np.abs(signal.oaconvolve(steps, self._steps[::-1], "valid").astype(complex)) ** 2
        total = np.concatenate([[0], np.cumsum(np.abs(steps).astype(float) ** 2)])
        energy = (total[len(self._steps) :] - total[: -len(self._steps)]) / STEP
        # The floor keeps rounding errors in silence from passing for signals.
        strength = match / (energy + 1e-10 * total[-1] + 1e-300)
        peaks = (strength > CANDIDATE_THRESHOLD) & (
            strength == ndimage.maximum_filter1d(strength, 2 * STEP + 1)
        )
        return list(np.flatnonzero(peaks))

    def _time_of(
        self, samples: Samples, start: int, first: int, count: int, frequency: float, reach: int
    ) -> float:
        """How many samples late the known symbols from `first` on are."""
        template = _turned_back(
            self._burst.known[first : first + count].astype(np.complex64), frequency
        )
        positions = start + STEP * (first + np.arange(count))
        offsets = np.arange(-reach, reach + 1)
        return _peak(np.abs((samples[offsets[:, None] + positions] * template).sum(axis=1))) - reach

    def _demodulate(self, samples: Samples, start: int) -> Optional[Burst]:
        burst = self._burst
        head = samples[start : start + STEP * PREAMBLE : STEP].astype(complex)
        head -= head.mean()
        spectrum = np.abs(fft.fftshift(fft.fft(head * self._preamble, 8 * PREAMBLE))) ** 2
        if not spectrum.max() > PREAMBLE_THRESHOLD * np.sum(np.abs(head) ** 2):
            return None
        frequency = _peak(spectrum) / len(spectrum) - 0.5

        # Timing at both ends gives the clock error too.
        early = self._time_of(samples, start, 0, PREAMBLE, frequency, STEP)
        late = self._time_of(
            samples, start, burst.length - POSTAMBLE, POSTAMBLE, frequency, self._margin - STEP
        )
        index = np.arange(burst.length)
        drift = (late - early) / (burst.length - (POSTAMBLE + PREAMBLE) / 2)
        times = start + early + STEP * index + drift * (index - PREAMBLE / 2)
        whole = np.clip(times.astype(int), 0, len(samples) - 2)
        symbols = samples[whole] + (times - whole).astype(np.float32) * (
            samples[whole + 1] - samples[whole]
        )
        symbols -= symbols.mean()  # a receiver's DC offset

        frequency = self._refine_frequency(symbols, frequency)
        symbols, noise = self._normalise(_turned_back(symbols, frequency))
        return Burst(burst.llrs(symbols, noise), float(-10 * np.log10(noise)), frequency / STEP)

    def _refine_frequency(self, symbols: Samples, coarse: float) -> float:
        size: int = fft.next_fast_len(8 * len(symbols))
        spectrum = np.abs(fft.fft(_turned_back(symbols, coarse) * self._burst.known, size))
        reach = size // (2 * PREAMBLE)
        return (
            coarse
            + (_peak(np.concatenate([spectrum[-reach:], spectrum[: reach + 1]])) - reach) / size
        )

    def _normalise(self, symbols: Samples) -> tuple[Samples, float]:
        """Unit symbols with the carrier's phase taken off, and the power of their noise.

        The known symbols fix the phase with no ambiguity; the data then help to follow it.
        """
        burst = self._burst
        known = burst.known != 0
        reference = burst.known.astype(np.complex64)
        for width in (2 * PHASE_WINDOW, PHASE_WINDOW, PHASE_WINDOW):
            symbols = symbols * np.exp(-1j * np.angle(_smooth(symbols * reference.conj(), width)))
            symbols = symbols / max(float(np.mean(symbols[known].real * burst.known[known])), 1e-20)
            noise = max(float(np.mean(np.abs(symbols[known] - burst.known[known]) ** 2)), 1e-3)
            reference = burst.expected_symbols(symbols, noise)
        return symbols, noise
