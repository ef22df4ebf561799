# SPDX-License-Identifier: GPL-3.0-or-later
import math
import time
from collections import deque
from typing import Any

from matplotlib.figure import Figure
from PyQt5 import QtCore, QtWidgets

from .counter import Tally, error_counter

SECONDS_A_POINT = 0.5
POINTS = 60
LOWEST_RATE = 1e-5  # where a rate of 0 is drawn


class error_monitor(error_counter):
    """An error_counter with a widget: the totals, and the rates of the last half minute."""

    def __init__(self, *arguments: Any, **settings: Any) -> None:
        # Imported after PyQt5, so that Matplotlib does not choose another Qt.
        from matplotlib.backends.backend_qt5agg import FigureCanvasQTAgg

        super().__init__(*arguments, **settings)
        self._shown = Tally()
        self._history: deque[tuple[float, dict[str, float]]] = deque(maxlen=POINTS)
        self._totals = QtWidgets.QLabel()
        self._canvas = FigureCanvasQTAgg(Figure(figsize=(7, 3.5), layout="constrained"))
        self._canvas.setMinimumSize(480, 240)
        self._lines = self._draw_axes()
        self._widget = QtWidgets.QWidget()
        self._widget.setSizePolicy(QtWidgets.QSizePolicy.Expanding, QtWidgets.QSizePolicy.Expanding)
        layout = QtWidgets.QVBoxLayout(self._widget)
        layout.addWidget(self._totals)
        layout.addWidget(self._canvas, 1)
        timer = QtCore.QTimer(self._widget)
        timer.timeout.connect(self._refresh)
        timer.start(round(1000 * SECONDS_A_POINT))

    def qwidget(self) -> Any:
        return self._widget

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
        axes = self._canvas.figure.subplots()
        lines = {
            name: axes.semilogy([], [], ".-", label=name)[0] for name in self._rates_of(Tally())
        }
        axes.set(xlim=(-POINTS * SECONDS_A_POINT, 0), ylim=(0.8 * LOWEST_RATE, 1))
        axes.set(xlabel="seconds", ylabel="rate")
        axes.grid(True, alpha=0.3)
        axes.legend(fontsize=8, loc="lower center", bbox_to_anchor=(0.5, 1), ncol=2, frameon=False)
        return lines

    def _refresh(self) -> None:
        total, now = self.tally(), time.monotonic()
        if total.frames > self._shown.frames:
            self._history.append((now, self._rates_of(total.since(self._shown))))
            self._shown = total
        for name, line in self._lines.items():
            line.set_data(
                [then - now for then, _ in self._history],
                [max(rates[name], LOWEST_RATE) for _, rates in self._history],
            )
        wrong = f", {total.wrong_frames} wrong, {self.lost_frames()} lost" if self.has_sent else ""
        self._totals.setText(
            f"{total.frames} frames{wrong}, {total.not_ok} not ok; {total.corrected} bits corrected"
        )
        self._canvas.draw_idle()
