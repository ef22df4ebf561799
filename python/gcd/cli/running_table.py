# SPDX-License-Identifier: GPL-3.0-or-later
"""What gr_gcd simulate shows while it runs."""
import sys
import warnings
from dataclasses import replace
from typing import Iterable

from tqdm import tqdm

from .._internal.tables import format_cell
from ..simulation import Point, Results
from ..simulation.experiment import AXES

# Each with its title and its width. With the gaps between them, a line stays within 100.
COLUMNS = {
    "frames": ("frames", 9),
    "frame_errors": ("errors", 6),
    "fer": ("FER", 8),
    "fer_low": ("95% from", 8),
    "fer_high": ("to", 8),
    "ber": ("BER", 8),
    "list_error_rate": ("unlisted", 8),
    "undetected_error_rate": ("undetected", 10),
    "mean_queries": ("queries", 8),
    "us_per_frame": ("us/frame", 8),
}
VALUE_WIDTH = 5


class RunningTable:
    """One run's table, printed a point at a time."""

    def __init__(self, is_shown: bool, is_first: bool) -> None:
        self._is_shown, self._gap = is_shown, "" if is_first else "\n"
        self._printed: set[float] = set()

    def add(self, results: Results, point: Point) -> None:
        if not self._is_shown or not point.frames or point.value in self._printed:
            return
        if not self._printed:
            self._print_heading(results)
        self._printed.add(point.value)
        for number, row in enumerate(replace(results, points=[point]).rows(), 1):
            self._print(str(number), f"{point.value:g}", (format_cell(row[key]) for key in COLUMNS))

    def finish(self, results: Results) -> None:
        """Adds the point that was interrupted, and those that only an earlier run asked for."""
        for point in sorted(results.points, key=lambda point: point.value):
            self.add(results, point)

    def _print_heading(self, results: Results) -> None:
        experiment = results.experiment
        tqdm.write(
            f"{self._gap}{experiment.code} on {experiment.channel_name}, "
            f"rate {results.k}/{results.n}, seed {experiment.seed}, against {AXES[experiment.axis]}"
        )
        for number, label in enumerate(results.labels(), 1):
            # A run of version 1 goes on without the default limit.
            is_off = (
                results.options[number - 1]["min_evidence"] == "off" and "evidence" not in label
            )
            tqdm.write(f"decoder {number}: {label}" + (", min_evidence=off" if is_off else ""))
        tqdm.write("")
        unit = "p" if experiment.axis == "probability" else "dB"
        self._print("#", unit, (title for title, _ in COLUMNS.values()))

    def _print(self, decoder: str, value: str, cells: Iterable[str]) -> None:
        rest = (cell.rjust(width) for cell, (_, width) in zip(cells, COLUMNS.values()))
        tqdm.write(" ".join([decoder, value.rjust(VALUE_WIDTH), *rest]))  # above the progress bar
        sys.stdout.flush()


def warn_of_budgets(results: Results) -> None:
    """Where searches that were cut short may account for a tenth of the errors."""
    for decoder, label in enumerate(results.labels()):
        shares = [
            f"{100 * counts.per_frame(counts.exhausted_frames):.3g}% at {value:g}"
            for value, counts in zip(*results.curve(decoder))
            if counts.exhausted_frames > counts.frame_errors / 10 > 0
        ]
        if shares:
            warnings.warn(
                f"{label} on {results.experiment.code} ran out of its budget of queries "
                f"(frames: {', '.join(shares)}), which may have cost errors; raise "
                "--max-queries, or give 0 for no limit"
            )
