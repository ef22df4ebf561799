# SPDX-License-Identifier: GPL-3.0-or-later
"""The stretches of an input that look most like a signal, for finding why nothing is heard."""
from typing import NamedTuple

import numpy as np

from .raw import Floats, bounded

# A stretch is long enough for a frame at 1200 baud, and takes at most 32 MB.
STRETCH_SECONDS, MOST_ROWS, STRETCHES_KEPT = 4, 1 << 22, 2
BIN_HERTZ, SPECTRA_AVERAGED, MOST_SLOTS = 1000, 8, 64
LEAST_PROMINENCE = 10  # over the median; white noise reaches 3.4


class Peak(NamedTuple):
    prominence: float  # its power over that of the noise
    offset: float  # in Hz from the center

    def stands_out(self) -> bool:
        return self.prominence > LEAST_PROMINENCE


def strongest_signal(rows: Floats, rate: float, is_complex: bool) -> Peak:
    """Where the spectrum changes most over time, which passes over steady spurs."""
    bins = 1 << int(np.clip(np.log2(rate / BIN_HERTZ), 6, 12))
    slot = bins * SPECTRA_AVERAGED
    count = len(rows) // slot
    if count < 2:
        return Peak(0, 0)
    slots = rows[: count * slot].reshape(count, SPECTRA_AVERAGED, bins, -1)
    slots = bounded(slots[:: -(-count // MOST_SLOTS)])
    values = slots[..., 0] + 1j * slots[..., 1] if is_complex else slots.sum(axis=-1)
    power = (np.abs(np.fft.fft((values - values.mean()) * np.hanning(bins))) ** 2).mean(axis=1)
    swing, hertz = np.ptp(power, axis=0), np.fft.fftfreq(bins, 1 / rate)
    # FM has its peaks at the sides of its channel, so the center is the mean around the highest.
    weights = swing * (np.abs(hertz - hertz[swing.argmax()]) < 10 * BIN_HERTZ) + 1e-30
    noise = np.median(power) + 1e-30
    return Peak(float(swing.max() / noise), float(np.average(hertz, weights=weights)))


class _Stretch(NamedTuple):
    peak: Peak
    rows: Floats


class Excerpt:
    """One thread adds to it, while another may look."""

    def __init__(self, rate: float, is_complex: bool) -> None:
        self._rate, self._is_complex = rate, is_complex
        self._length = min(STRETCH_SECONDS * rate, MOST_ROWS)
        self._kept: list[_Stretch] = []
        self._pieces: list[Floats] = []
        self._count = 0

    def note(self, rows: Floats) -> None:
        self._pieces.append(rows.copy())
        self._count += len(rows)
        if self._count >= self._length:
            self._kept, self._pieces, self._count = self._best(), [], 0

    def take(self) -> tuple[Floats, Peak]:
        """The best stretches, joined, and their strongest signal. There must have been input."""
        best = self._best()
        return np.concatenate([each.rows for each in best]), max(each.peak for each in best)

    def _best(self) -> list[_Stretch]:
        """In their order in time, and with the one that is not yet whole."""
        stretches, pieces = self._kept.copy(), self._pieces.copy()
        if pieces:
            rows = np.concatenate(pieces)
            stretches.append(_Stretch(strongest_signal(rows, self._rate, self._is_complex), rows))
        if len(stretches) > STRETCHES_KEPT:
            del stretches[min(range(len(stretches)), key=lambda at: stretches[at].peak)]
        return stretches
