# SPDX-License-Identifier: GPL-3.0-or-later
"""What gr_gcd simulate shows while it runs."""
import sys
import warnings
from dataclasses import replace
from typing import Iterable

from tqdm import tqdm

from ..simulation import Point, Results
from ..simulation.experiment import AXES
from ..tables import format_cell, format_line

COLUMNS = {
    "frames": "frames",
    "frame_errors": "errors",
    "fer": "FER",
    "fer_low": "95% from",
    "fer_high": "to",
    "ber": "BER",
    "list_error_rate": "list errors",
    "undetected_error_rate": "undetected",
    "mean_queries": "queries",
    "us_per_frame": "us/frame",
}
NUMBER_WIDTH = len("1.23e-05")


class RunningTable:
    """One run's table, printed a point at a time."""

    def __init__(self, is_shown: bool, is_first: bool) -> None:
        self._is_shown, self._gap = is_shown, "" if is_first else "\n"
        self._widths: list[int] = []
        self._printed: set[float] = set()

    def add(self, results: Results, point: Point) -> None:
        if not self._is_shown or not point.frames or point.value in self._printed:
            return
        if not self._printed:
            self._print_heading(results)
        self._printed.add(point.value)
        for label, row in zip(results.labels(), replace(results, points=[point]).rows()):
            self._print([label, f"{point.value:g}", *(format_cell(row[name]) for name in COLUMNS)])

    def finish(self, results: Results) -> None:
        """Adds the point that was interrupted, and those that only an earlier run asked for."""
        for point in sorted(results.points, key=lambda point: point.value):
            self.add(results, point)

    def _print_heading(self, results: Results) -> None:
        experiment = results.experiment
        tqdm.write(
            f"{self._gap}{experiment.code} on {experiment.channel_name}, "
            f"rate {results.k}/{results.n}, seed {experiment.seed}\n"
        )
        titles = ["decoder", AXES[experiment.axis], *COLUMNS.values()]
        self._widths = [max(len(title), NUMBER_WIDTH) for title in titles]
        self._widths[0] = max(map(len, [titles[0], *results.labels()]))
        self._print(titles)
        self._print("-" * width for width in self._widths)

    def _print(self, cells: Iterable[str]) -> None:
        tqdm.write(format_line(cells, self._widths))  # above the progress bar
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
