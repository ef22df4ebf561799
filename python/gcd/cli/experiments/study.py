# SPDX-License-Identifier: GPL-3.0-or-later
"""What all experiments share: how long to run, and where their results go."""
import hashlib
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Optional, Sequence

from matplotlib.figure import Figure

from ..._internal import plots
from ..._internal.tables import Row, format_table
from ...simulation import Experiment, Results, simulate
from ...simulation.curves import crossing


@dataclass
class Study:
    folder: Path
    full: bool = False
    data: Optional[Path] = None  # published curves and matrices
    report: list[str] = field(default_factory=list)

    def pick(self, quick: Any, full: Any) -> Any:
        return full if self.full else quick

    def simulate(
        self,
        code: str,
        values: Sequence[float],
        *decoders: str,
        errors: int = 100,
        frames: float = 1e6,
        **settings: Any,
    ) -> Results:
        """`errors` and `frames` are the quick form's; the full one takes 4 and 50 times as many.

        Each run has a checkpoint, so an interrupted study resumes.
        """
        experiment = Experiment(
            code,
            values,
            decoders=decoders or ("auto",),
            errors=errors * self.pick(1, 4),
            frames=int(frames) * self.pick(1, 50),
            **settings,
        )
        name = hashlib.sha256(repr(experiment).encode()).hexdigest()[:12]
        (self.folder / "runs").mkdir(parents=True, exist_ok=True)
        return simulate(experiment, checkpoint=self.folder / "runs" / f"{name}.json")

    def table(self, title: str, rows: Sequence[Row]) -> None:
        self.note(f"{title}\n\n{format_table(rows)}")

    def note(self, text: str) -> None:
        self.report.append(text)
        print(text + "\n", flush=True)

    def save(self, figure: Figure, name: str) -> None:
        plots.save(figure, self.folder / f"{name}.png")
        self.report.append(f"![{name}]({name}.png)")


def steps(first: float, last: float, step: float = 0.5) -> list[float]:
    return [first + index * step for index in range(round((last - first) / step) + 1)]


def snr_at(results: Results, fer: float, decoder: int = 0) -> float:
    values, counts = results.curve(decoder)
    return crossing(values, [each.fer for each in counts], fer)


def draw_queries(axes: Any, results: Results, labels: Sequence[str] = ()) -> None:
    for decoder, label in enumerate(labels or results.experiment.decoders):
        values, counts = results.curve(decoder)
        axes.semilogy(
            values,
            [each.per_frame(each.queries) for each in counts],
            markersize=4,
            marker=plots.MARKERS[decoder],
            linewidth=1,
            label=label,
        )
