# SPDX-License-Identifier: GPL-3.0-or-later
"""The Link Monitor's window."""
import time
from typing import Any

import numpy as np
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from .chart import Chart
from .link_status import link_monitor, offset_unit

Series = NDArray[np.float64]


class LinkWindow:
    """Es/N0, offset, throughput and losses over time, shaded red where there was no lock."""

    def __init__(self, monitor: link_monitor) -> None:
        self._monitor = monitor
        chart = self._chart = Chart(4, self._refresh)
        self.widget = chart.widget
        self._lines = [axes.plot([], [])[0] for axes in chart.axes[:3]]
        self._losses = []
        # Each has its own scale, since one packet may take thousands of frames.
        for axes, name, color in (
            (chart.axes[3], "frames", "C1"),
            (chart.axes[3].twinx(), "packets", "C3"),
        ):
            self._losses += axes.plot([], [], color, drawstyle="steps-post")
            axes.set_ylabel(f"{name}\nlost", color=color)
            axes.yaxis.set_major_locator(MaxNLocator(3, integer=True))
        self._shades: list[Any] = []

    def _refresh(self) -> str:
        history = self._monitor.history()
        columns = dict(zip(history[-1]._fields, np.array(history, float).T))  # None is NaN
        seconds = columns["time"] - time.monotonic()
        scale, unit = offset_unit(self._monitor.rate)
        has_packets = history[-1].packets is not None
        throughput = (
            columns["bits_per_second"] / 1e3 if has_packets else columns["frames_per_second"]
        )
        plots = (
            ("Es/N0\n(dB)", columns["es_n0"], 2.0),
            (f"offset\n({unit})", scale * columns["frequency_offset"], scale * 2e-4),
            ("kbit/s" if has_packets else "frames/s", throughput, 1.0),
        )
        for line, (label, values, margin) in zip(self._lines, plots):
            line.set_data(seconds, values)
            line.axes.set(ylabel=label, ylim=_span_of(values, margin))
        self._lines[2].axes.set_ylim(bottom=0)
        self._draw_losses(seconds, columns["lost_frames"], columns["lost_packets"])
        self._shade(seconds, columns["locked"] == 0)
        return history[-1].describe(self._monitor.rate)

    def _draw_losses(self, seconds: Series, *totals: Series) -> None:
        """Counted from the left edge, so that a new loss shows however many came before."""
        for line, total, headroom in zip(self._losses, totals, (1.1, 1.5)):  # the two stay apart
            recent = total - np.fmin.reduce(total)
            top = headroom * np.fmax.reduce(recent, initial=1)
            line.set_data(seconds, recent)
            line.axes.set_ylim(-0.1 * top, top)

    def _shade(self, seconds: Series, has_no_lock: NDArray[np.bool_]) -> None:
        for shade in self._shades:
            shade.remove()
        self._shades = [
            axes.fill_between(
                np.append(seconds, 0),
                np.append(has_no_lock, has_no_lock[-1]),
                step="post",
                transform=axes.get_xaxis_transform(),
                color="red",
                alpha=0.2,
                linewidth=0,
            )
            for axes in self._chart.axes
        ]


def _span_of(values: Series, margin: float) -> tuple[float, float]:
    """With a `margin`, so that a steady value does not look like noise."""
    known = values[np.isfinite(values)]
    low, high = (known.min(), known.max()) if len(known) else (0, 0)
    margin = max(margin, 0.1 * (high - low))
    return low - margin, high + margin
