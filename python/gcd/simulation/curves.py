# SPDX-License-Identifier: GPL-3.0-or-later
"""Drawing error-rate curves."""
import math
from pathlib import Path
from typing import Any, Sequence

import numpy as np

from .._internal import plots
from .bounds import normal_approximation
from .experiment import AXES
from .references import Reference, read_reference, read_rows
from .results import Results

__all__ = ["Reference", "crossing", "draw_fer", "plot", "plot_runs", "read_reference"]


def crossing(values: Sequence[float], rates: Sequence[float], target: float) -> float:
    """Where a falling curve passes `target`, interpolated in log rate; NaN if it does not."""
    points = [(value, math.log(rate / target)) for value, rate in zip(values, rates) if rate > 0]
    for (left, above), (right, below) in reversed(list(zip(points, points[1:]))):
        if above >= 0 > below:
            return left + (right - left) * above / (above - below)
    return math.nan


def draw_fer(axes: Any, results: Results, decoder: int = 0, label: str = "", **style: Any) -> Any:
    """One decoder's frame error rate with its 95% intervals. Returns the colour used."""
    points = [
        (value, counts.fer, *counts.fer_interval())
        for value, counts in zip(*results.curve(decoder))
        if counts.frame_errors
    ]
    axes.set_yscale("log")
    drawn = axes.errorbar(
        [point[0] for point in points],
        [point[1] for point in points],
        [[fer - low for _, fer, low, _ in points], [high - fer for _, fer, _, high in points]],
        label=plots.as_written(label or results.labels()[decoder]),
        **{
            "marker": plots.MARKERS[decoder % len(plots.MARKERS)],
            "markersize": 4,
            "capsize": 2,
            "linewidth": 1,
            **style,
        },
    )
    return drawn.lines[0].get_color()


def _what_differs(names: Sequence[Sequence[str]]) -> list[list[str]]:
    """Of each curve's names, those that not all curves share."""
    return [
        [name for at, name in enumerate(each) if any(other[at] != name for other in names)]
        for each in names
    ]


def _names_of(results: Results) -> tuple[str, str]:
    return str(results.experiment.code), results.experiment.channel_name


def _draw_runs(panels: Sequence[Any], runs: Sequence[Results], sources: Sequence[str]) -> None:
    curves = [
        (results, decoder, source, "; ".join([*names, label]))
        for results, source, names in zip(runs, sources, _what_differs(list(map(_names_of, runs))))
        for decoder, label in enumerate(results.labels())
    ]
    for index, (results, decoder, source, label) in enumerate(curves):
        if source and sum(label == other[-1] for other in curves) > 1:
            label = f"{source}: {label}"
        marker = plots.MARKERS[index % len(plots.MARKERS)]
        colour = draw_fer(panels[0], results, decoder, label, marker=marker)
        values, counts = results.curve(decoder)
        bers = [each.per_frame(each.bit_errors / results.k) or math.nan for each in counts]
        for axes in panels[1:]:
            axes.semilogy(values, bers, color=colour, marker=marker, markersize=4, linewidth=1)


def _draw_reference(panels: Sequence[Any], path: Path, axis: str) -> None:
    rows = sorted(read_rows(path, axis), key=lambda row: row.value)
    curves = list(dict.fromkeys(row.names for row in rows))
    for names, differing in zip(curves, _what_differs(curves)):
        own = [row for row in rows if row.names == names]
        values, label = [row.value for row in own], "; ".join([Path(path).stem, *differing])
        (line,) = panels[0].semilogy(
            values, [row.fer or math.nan for row in own], ".--", label=plots.as_written(label)
        )
        for axes in panels[1:]:
            axes.semilogy(
                values, [row.ber or math.nan for row in own], ".--", color=line.get_color()
            )


def _draw_approximations(axes: Any, runs: Sequence[Results]) -> None:
    lowest = axes.get_ylim()[0]
    sizes = {(each.n, each.k, each.experiment.channel_name): each for each in runs}
    for (n, k, channel), results in sizes.items():
        span = [point.value for each in runs for point in each.points] or [0.0]
        values = np.linspace(min(span), max(span), 50)
        fers = [normal_approximation(results.experiment, n, k, value) for value in values]
        axes.plot(values, fers, ":", label=f"normal approximation, ({n},{k}) on {channel}")
    axes.set_ylim(bottom=max(axes.get_ylim()[0], lowest / 10))


def plot_runs(
    runs: Sequence[Results],
    path: Path,
    references: Sequence[Path] = (),
    *,
    axis: str = "ebn0",
    sources: Sequence[str] = (),
    ber: bool = False,
    approximation: bool = False,
) -> None:
    """`axis` counts only without runs. `sources` tell runs apart that are otherwise alike."""
    axes_used = {each.experiment.axis for each in runs} or {axis}
    if len(axes_used) > 1:
        raise ValueError(
            f"one plot has one axis, but these runs have {', '.join(sorted(axes_used))}"
        )
    (axis,) = axes_used
    figure, panels = plots.new_figure(columns=1 + ber)
    _draw_runs(panels, runs, sources or [""] * len(runs))
    for reference in references:
        _draw_reference(panels, reference, axis)
    if approximation:
        _draw_approximations(panels[0], runs)
    shared = [names[0] for names in zip(*map(_names_of, runs)) if len(set(names)) == 1]
    for axes, rate in zip(panels, ("frame error rate", "bit error rate")):
        plots.finish(axes, AXES[axis], rate, " on ".join(shared))
    plots.save(figure, path)


def plot(results: Results, path: Path, references: Sequence[Path] = ()) -> None:
    plot_runs([results], path, references)
