# SPDX-License-Identifier: GPL-3.0-or-later
"""Error-rate curves: drawing them, reading published ones, and comparing the two."""
import csv
import math
from pathlib import Path
from typing import Any, NamedTuple, Optional, Sequence

from .. import plots
from ..files import encoding_of
from .experiment import AXES
from .results import Results


class Reference(NamedTuple):
    values: list[float]
    fers: list[float]
    frame_errors: list[Optional[float]]


def _split(line: str, delimiter: str) -> list[str]:
    cells = line.split() if delimiter == " " else next(csv.reader([line], delimiter=delimiter), [])
    return [cell.strip().strip("\"'") for cell in cells]


def _find_header(lines: Sequence[str]) -> tuple[int, str, list[str]]:
    for index, line in enumerate(lines):
        for delimiter in ",;\t| ":
            names = [
                name.lower().replace("-", "_").replace(" ", "_") for name in _split(line, delimiter)
            ]
            if "fer" in names and (delimiter != " " or any(name.endswith("_db") for name in names)):
                return index, delimiter, names
    raise ValueError("expected a header line with a column 'fer'")


def _read_rows(lines: Sequence[str], axis: str) -> Reference:
    header, delimiter, names = _find_header(lines)
    column = axis if axis == "probability" else axis.replace("-", "_") + "_db"
    if column not in names and not {"axis", "value"} <= set(names):
        raise ValueError(
            f"line {header + 1}: expected a column {column!r}, to match the simulation"
        )
    reference = Reference([], [], [])
    for number, line in enumerate(lines[header + 1 :], header + 2):
        cells = _split(line, delimiter)
        if not any(cells) or line.startswith("# "):
            continue
        # A comma inside a cell of such a file can only be a decimal one.
        row = dict(
            zip(names, (cell.replace(",", ".").replace("\N{MINUS SIGN}", "-") for cell in cells))
        )
        try:
            value, fer = float(row.get(column, row.get("value", ""))), float(row.get("fer", ""))
            errors = float(row.get("frame_errors") or "nan")
            if (
                not math.isfinite(value)
                or not 0 <= fer <= 1
                or row.get("axis", axis) != axis
                or any(cells[len(names) :])
            ):
                raise ValueError
        except ValueError:
            raise ValueError(
                f"line {number}: expected {column} and a fer from 0 to 1 "
                f"but found {line[:80]!r}"
            ) from None
        reference.values.append(value)
        reference.fers.append(fer)
        reference.frame_errors.append(errors if errors > 0 else None)
    if not reference.values:
        raise ValueError(f"line {header + 1}: expected rows below the header")
    return reference


def read_reference(path: Path, axis: str = "ebn0") -> Reference:
    """A CSV with the columns "fer" and, for example, "ebn0_db"; or one of our own."""
    try:
        content = Path(path).read_bytes()
        return _read_rows(content.decode(encoding_of(content), "replace").splitlines(), axis)
    except (ValueError, csv.Error) as error:
        raise ValueError(f"file {str(path)!r}: {error}") from None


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
        label=plots.as_written(label or results.experiment.decoders[decoder]),
        **{
            "marker": plots.MARKERS[decoder % len(plots.MARKERS)],
            "markersize": 4,
            "capsize": 2,
            "linewidth": 1,
            **style,
        },
    )
    return drawn.lines[0].get_color()


def plot(results: Results, path: Path, references: Sequence[Path] = ()) -> None:
    experiment = results.experiment
    figure, (axes,) = plots.new_figure()
    for decoder in range(len(experiment.decoders)):
        draw_fer(axes, results, decoder)
    for reference in references:
        curve = read_reference(reference, experiment.axis)
        axes.plot(curve.values, curve.fers, "--", label=plots.as_written(Path(reference).stem))
    plots.finish(
        axes,
        AXES[experiment.axis],
        "frame error rate",
        f"{experiment.code} on {experiment.channel_name}",
    )
    plots.save(figure, path)
