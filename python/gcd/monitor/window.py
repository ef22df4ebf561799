# SPDX-License-Identifier: GPL-3.0-or-later
"""The Error Monitor's window."""
import math
import time
from collections import deque
from typing import Any

from .chart import SECONDS_A_REFRESH, Chart
from .counter import Tally, error_counter
from .link_status import SECONDS_KEPT

LOWEST_RATE = 1e-5  # where a rate of 0 is drawn


class error_monitor(error_counter):
    """An error_counter with a widget: the totals, and the rates of the last half minute."""

    def __init__(self, *arguments: Any, **settings: Any) -> None:
        super().__init__(*arguments, **settings)
        self._shown = Tally()
        points = round(SECONDS_KEPT / SECONDS_A_REFRESH)
        self._history: deque[tuple[float, dict[str, float]]] = deque(maxlen=points)
        self._chart = Chart(1, self._refresh)
        self._lines = self._draw_axes()

    def qwidget(self) -> Any:
        return self._chart.widget

    def _rates_of(self, part: Tally) -> dict[str, float]:
        frames = part.frames or math.nan
        rates = {"bits corrected, of those received": part.corrected / (frames * self.code.n)}
        if self.has_sent:
            rates["bits wrong after decoding"] = part.wrong_bits / (frames * self.code.k)
            rates["frames wrong after decoding"] = part.wrong_frames / frames
        else:
            rates["frames not ok"] = part.not_ok / frames
        return rates

    def _draw_axes(self) -> dict[str, Any]:
        axes = self._chart.axes[0]
        lines = {
            name: axes.semilogy([], [], ".-", label=name)[0] for name in self._rates_of(Tally())
        }
        axes.set(ylim=(0.8 * LOWEST_RATE, 1), ylabel="rate")
        axes.legend(fontsize=8, loc="lower center", bbox_to_anchor=(0.5, 1), ncol=2, frameon=False)
        return lines

    def _refresh(self) -> str:
        total, now = self.tally(), time.monotonic()
        if total.frames > self._shown.frames:
            self._history.append((now, self._rates_of(total.since(self._shown))))
            self._shown = total
        for name, line in self._lines.items():
            line.set_data(
                [then - now for then, _ in self._history],
                [max(rates[name], LOWEST_RATE) for _, rates in self._history],
            )
        wrong = f", {total.wrong_frames} wrong" if self.has_sent else ""
        return (
            f"{total.frames} frames{wrong}, {self.lost_frames()} lost, {total.not_ok} not ok; "
            f"{total.corrected} bits corrected"
        )
