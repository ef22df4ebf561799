# SPDX-License-Identifier: GPL-3.0-or-later
"""Counts, and the rates that follow from them."""
import math
import re
from dataclasses import dataclass, field
from typing import Any, Optional

from scipy.special import betaincinv

from .experiment import Experiment


@dataclass
class Counts:
    """One decoder's tally at one point."""

    frames: int = 0
    frame_errors: int = 0
    bit_errors: int = 0
    list_errors: int = 0  # the payload sent is nowhere in the list
    undetected_errors: int = 0  # wrong, yet ok
    inexact_frames: int = 0
    queries: int = 0
    predicted_errors: float = 0.0  # the sum of 1 - confidence, with soft output
    seconds: float = 0.0  # in the decoder, summed over threads
    exhausted_frames: int = 0  # the search ended at max_queries

    def per_frame(self, total: float) -> float:
        return total / self.frames if self.frames else math.nan

    @property
    def fer(self) -> float:
        return self.per_frame(self.frame_errors)

    def fer_interval(self, confidence: float = 0.95) -> tuple[float, float]:
        """The Clopper-Pearson interval."""
        wrong, right, tail = (
            self.frame_errors,
            self.frames - self.frame_errors,
            (1 - confidence) / 2,
        )
        return (
            float(betaincinv(wrong, right + 1, tail)) if wrong else 0.0,
            float(betaincinv(wrong + 1, right, 1 - tail)) if right else 1.0,
        )


@dataclass
class Point:
    value: float
    counts: list[Counts]  # by decoder
    # Those of the run that last added to the point; by default, of the results as a whole.
    stop_errors: Optional[int] = None
    stop_frames: Optional[int] = None
    version: Optional[str] = None

    @property
    def frames(self) -> int:
        return self.counts[0].frames

    @property
    def fewest_errors(self) -> int:
        return min(counts.frame_errors for counts in self.counts)


@dataclass
class Results:
    experiment: Experiment
    n: int
    k: int
    fingerprint: str  # of the encoder, to notice a code file that has changed
    options: list[dict[str, Any]]  # by decoder, defaults included
    version: str  # of gr-gcd
    points: list[Point] = field(default_factory=list)

    def is_finished(self, point: Point) -> bool:
        return (
            point.fewest_errors >= self.experiment.errors or point.frames >= self.experiment.frames
        )

    def curve(self, decoder: int = 0) -> tuple[list[float], list[Counts]]:
        """The values that have frames, ascending, and one decoder's counts at them."""
        points = self._begun()
        return [point.value for point in points], [point.counts[decoder] for point in points]

    def labels(self) -> list[str]:
        """By decoder: its options as given, with the list size even where that was a default."""
        has_lists = any(options["list_size"] != 1 for options in self.options)
        labels = []
        for text, options in zip(self.experiment.decoders, self.options):
            words = [word.strip() for word in text.split(",") if "=" in word]
            rest = [word for word in words if not re.match(r"algorithm|list.size", word)]
            size = [f"L = {options['list_size']}"] if has_lists else []
            labels.append(", ".join([options["algorithm"], *size, *rest]))
        return labels

    def _begun(self) -> list[Point]:
        return sorted((point for point in self.points if point.frames), key=lambda p: p.value)

    def rows(self) -> list[dict[str, Any]]:
        """One row per decoder and point, each with all that is needed to repeat it."""
        experiment = self.experiment
        return [
            {
                "code": str(experiment.code),
                "n": self.n,
                "k": self.k,
                "decoder": decoder,
                "channel": experiment.channel,
                "axis": experiment.axis,
                "value": point.value,
                "frames": counts.frames,
                "frame_errors": counts.frame_errors,
                "fer": counts.fer,
                **dict(zip(("fer_low", "fer_high"), counts.fer_interval())),
                "ber": counts.per_frame(counts.bit_errors / self.k),
                "list_error_rate": counts.per_frame(counts.list_errors),
                "undetected_error_rate": counts.per_frame(counts.undetected_errors),
                "inexact_rate": counts.per_frame(counts.inexact_frames),
                "mean_queries": counts.per_frame(counts.queries),
                "us_per_frame": counts.per_frame(counts.seconds * 1e6),
                "options": ",".join(
                    f"{name}={option}"
                    for name, option in self.options[index].items()
                    if option not in (None, "")
                ),
                "seed": experiment.seed,
                "stop_errors": point.stop_errors or experiment.errors,
                "stop_frames": point.stop_frames or experiment.frames,
                "gr_gcd_version": point.version or self.version,
                "modulation": experiment.modulation,
                "coherence": experiment.coherence,
                "exhausted_rate": counts.per_frame(counts.exhausted_frames),
            }
            for index, decoder in enumerate(experiment.decoders)
            for point, counts in zip(self._begun(), self.curve(index)[1])
        ]
