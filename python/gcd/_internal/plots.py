# SPDX-License-Identifier: GPL-3.0-or-later
"""The look that all plots share. Figures are drawn without a display."""
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from .files import check_writable
from .text import harmless

MARKERS = "osD^vP*X<>"


def new_figure(rows: int = 1, columns: int = 1, height: float = 4.2) -> tuple[Figure, list[Any]]:
    figure = Figure(figsize=(max(6.4, 5.0 * columns), height * rows), layout="constrained")
    return figure, list(figure.subplots(rows, columns, squeeze=False).flat)


def as_written(text: str) -> str:
    """Users' text, which Matplotlib would otherwise read as mathematics between dollars."""
    return harmless(text).replace("$", r"\$")


def finish(axes: Any, x_label: str, y_label: str, title: str = "") -> None:
    axes.set(xlabel=x_label, ylabel=y_label)
    axes.set_title(as_written(title), fontsize=10, wrap=True)
    axes.grid(True, alpha=0.3)
    if axes.get_legend_handles_labels()[0]:
        axes.legend(fontsize=8)


def check_plot_path(path: Path) -> None:
    if path.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise ValueError(f"the plot is {str(path)!r} but must end in .png, .svg or .pdf")
    check_writable(path)


def save(figure: Figure, path: Path) -> None:
    check_plot_path(path)
    figure.savefig(path, dpi=100)
