# SPDX-License-Identifier: GPL-3.0-or-later
"""What the monitors' windows share."""
from typing import Any, Callable

from matplotlib.figure import Figure
from PyQt5 import QtCore, QtWidgets

from .link_status import SECONDS_KEPT

SECONDS_A_REFRESH = 0.5


class Chart:
    """A line of text above `rows` plots of the last half minute.

    `refresh` is called twice a second to update the `axes`, and returns the text.
    """

    def __init__(self, rows: int, refresh: Callable[[], str]) -> None:
        # Imported after PyQt5, so that Matplotlib does not choose another Qt.
        from matplotlib.backends.backend_qt5agg import FigureCanvasQTAgg

        self._refresh = refresh
        self._text = QtWidgets.QLabel()
        self._canvas = FigureCanvasQTAgg(
            Figure(figsize=(7, 2.75 + 0.75 * rows), layout="constrained")
        )
        self._canvas.setMinimumSize(480, 190 + 50 * rows)
        self.axes: Any = self._canvas.figure.subplots(rows, sharex=True, squeeze=False)[:, 0]
        self.axes[-1].set(xlim=(-SECONDS_KEPT, 0), xlabel="seconds")
        for each in self.axes:
            each.grid(True, alpha=0.3)
        self.widget = QtWidgets.QWidget()
        self.widget.setSizePolicy(QtWidgets.QSizePolicy.Expanding, QtWidgets.QSizePolicy.Expanding)
        layout = QtWidgets.QVBoxLayout(self.widget)
        layout.addWidget(self._text)
        layout.addWidget(self._canvas, 1)
        timer = QtCore.QTimer(self.widget)
        timer.timeout.connect(self._redraw)
        timer.start(round(1000 * SECONDS_A_REFRESH))

    def _redraw(self) -> None:
        self._text.setText(self._refresh())
        self._canvas.draw_idle()
