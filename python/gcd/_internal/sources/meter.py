# SPDX-License-Identifier: GPL-3.0-or-later
"""The level of a signal, and how much of it is clipped."""
import math
import operator
from typing import NamedTuple

import numpy as np

from .raw import Floats, bounded

STRIDE = 7  # only every seventh value is looked at; an odd step takes I and Q in turn
RAIL = 0.98  # of full scale; an RTL-SDR's 8 bits end at 0.995
# A converter that only wavers between a few codes, close together, gets no signal.
MOST_SILENT_CODES, MOST_SILENT_SPREAD = 4, 0.03


class Levels(NamedTuple):
    values: int = 0
    energy: float = 0
    clipped: int = 0

    def since(self, earlier: "Levels") -> "Levels":
        return Levels(*map(operator.sub, self, earlier))

    def clipped_share(self) -> float:
        return self.clipped / max(self.values, 1)

    def __str__(self) -> str:
        if not self.values:
            return "no input"
        level = 10 * math.log10(self.energy / self.values) if self.energy > 0 else -math.inf
        return f"level {level:.1f} dBFS, {self.clipped_share():.1%} clipped"


class Meter:
    """`total` may be read from any thread. A complex sample of magnitude 1 is at 0 dBFS."""

    def __init__(self, is_complex: bool) -> None:
        self.total = Levels()
        self._parts = 2 if is_complex else 1
        self._codes: set[float] = set()

    def note(self, rows: Floats) -> None:
        values = bounded(rows.ravel()[::STRIDE])
        # Floats may have any scale, so only a peak that recurs at full scale is a rail.
        rails = [peak for peak in (values.min(), values.max()) if RAIL <= abs(peak) <= 1]
        self.total = Levels(
            self.total.values + len(values),
            self.total.energy + self._parts * float(np.square(values).sum()),
            self.total.clipped + sum(int((values == rail).sum()) - 1 for rail in rails),
        )
        if len(self._codes) <= MOST_SILENT_CODES:
            self._codes.update(np.unique(values)[: MOST_SILENT_CODES + 1].tolist())

    def is_silent(self) -> bool:
        codes = self._codes.copy() or {0}
        return len(codes) <= MOST_SILENT_CODES and max(codes) - min(codes) < MOST_SILENT_SPREAD
