# SPDX-License-Identifier: GPL-3.0-or-later
"""How far the radio and the senders' clocks are off, by the latest frames."""
from collections import deque
from statistics import median
from typing import Optional

FRAMES_POLLED = 25
LEAST_HERTZ, LEAST_CLOCK_ERROR = 600, 0.003  # smaller errors are not reported


class Mistuning:
    """`ppm` is what the user has given, and `frequency` the signal's if that is known."""

    def __init__(self, frequency: Optional[float], ppm: float, baud: Optional[float]) -> None:
        self._frequency, self._ppm, self._baud = frequency, ppm, baud
        self._offsets: deque[float] = deque(maxlen=FRAMES_POLLED)
        self._bauds: deque[float] = deque(maxlen=FRAMES_POLLED)

    def note(self, offset: float, baud: float) -> None:
        """Of one frame. Each is 0 if it was not measured."""
        self._offsets.append(offset)
        self._bauds.extend([baud] if baud else [])

    def status(self) -> str:
        """To be added to a status line; empty if all is well."""
        text, offset = "", median(self._offsets.copy() or [0])
        if abs(offset) >= LEAST_HERTZ:
            text += f"; {offset / 1e3:+.1f} kHz off"
            if self._frequency:  # a fast crystal tunes too high, so signals lie low
                text += f", give --ppm {round(self._ppm - 1e6 * offset / self._frequency)}"
        baud = median(self._bauds.copy() or [0])
        if baud and self._baud and abs(baud / self._baud - 1) >= LEAST_CLOCK_ERROR:
            text += f"; sent at {baud:.0f} baud"
        return text
