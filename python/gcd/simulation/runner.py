# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs an experiment in rounds of numbered chunks of frames.

Chunks are added up in order, and a point ends with the first chunk that meets its stopping
rule. So the counts are the same for any number of threads, ranks and interruptions.
"""
import math
import time
from dataclasses import fields
from pathlib import Path
from typing import Any, Callable, Optional

import numpy as np
from numpy.typing import NDArray

from .. import _native
from .._internal.fingerprint import fingerprint
from . import resuming, storage
from .experiment import BITS_PER_SYMBOL, Experiment
from .ranks import Ranks, default_threads, is_leader
from .results import Counts, Point, Results

ROUND_SECONDS = 0.5  # between reports of progress, and so the longest wait for Ctrl-C
MOST_GROWTH = 8  # of a round over the one before, whose time may have been too short to measure
CHECKPOINT_SECONDS = 2.0

Progress = Callable[[Results, Point], None]


class _Run:
    def __init__(self, experiment: Experiment, threads: int, checkpoint: Optional[Path]) -> None:
        self._ranks = Ranks()
        self._experiment = experiment
        self._checkpoint = checkpoint
        self._saved_at = time.monotonic()
        self._ranks.gather(self._make_code)
        self.results = self._ranks.on_leader(self._first_results)
        self._workers = sum(self._ranks.gather(lambda: self._prepare(threads)))

    def _make_code(self) -> None:
        self._code = _native.code(self._experiment.code)

    def _prepare(self, threads: int) -> int:
        experiment = self._experiment
        self._simulator = _native.simulator(
            self._code,
            resuming.decoders_of(self.results, self._code),
            getattr(_native.channel_kind, experiment.channel),
            BITS_PER_SYMBOL[experiment.modulation],
            experiment.coherence,
            experiment.seed,
            threads,
        )
        for value in experiment.values:
            self._chunks(value, 0, 0, 0)  # refuses a bad value before any work is done
        return threads

    def _first_results(self) -> Results:
        code = self._code
        options = [resuming.options_in_force(code, text) for text in self._experiment.decoders]
        fresh = Results(
            self._experiment, code.n, code.k, fingerprint(code), options, _native.VERSION
        )
        return resuming.resumed(fresh, code, self._checkpoint) if self._checkpoint else fresh

    def _chunks(self, value: float, first: int, count: int, frame_limit: int) -> NDArray[Any]:
        level = self._experiment.noise_level(value, self._code.rate)
        counts = self._simulator.run(level, first, count, frame_limit)
        return counts.reshape(count, len(self._experiment.decoders))

    def save(self) -> None:
        if self._checkpoint and self._ranks.rank == 0:
            storage.save(self.results, self._checkpoint)
        self._saved_at = time.monotonic()

    def finish_point(self, value: float, progress: Optional[Progress], seconds: float) -> Point:
        deadline = time.monotonic() + seconds
        point = next((point for point in self.results.points if point.value == value), None)
        if point is None:
            point = Point(value, [Counts() for _ in self._experiment.decoders])
            self.results.points.append(point)
        if not self.results.is_finished(point):
            point.stop_errors, point.stop_frames = self._experiment.errors, self._experiment.frames
            point.version = self.results.version
            self._complete_last_chunk(point)
        count = self._workers
        while not self.results.is_finished(point):
            spent = self._round(point, count)
            remaining = self._ranks.on_leader(lambda: deadline - time.monotonic())
            # Errors so far tell how much is left, so that little is run and thrown away.
            done = point.frames / self._simulator.frames_per_chunk
            left = done * (self._experiment.errors / max(point.fewest_errors, 0.5) - 1)
            affordable = count * min(ROUND_SECONDS, remaining) / spent
            count = max(self._workers, int(min(affordable, MOST_GROWTH * count, left)))
            if progress and self._ranks.rank == 0:
                progress(self.results, point)
            self._ranks.on_leader(self._save_if_due)
            if remaining <= 0 and not self.results.is_finished(point):
                point.stop_frames = point.frames  # a run with this limit gives the same counts
                break
        return point

    def _save_if_due(self) -> None:
        if time.monotonic() - self._saved_at > CHECKPOINT_SECONDS:
            self.save()

    def _complete_last_chunk(self, point: Point) -> None:
        """An earlier frame limit may have cut a chunk short; its frames are taken back."""
        whole, spare = divmod(point.frames, self._simulator.frames_per_chunk)
        if spare:
            _add(point, self._chunks(point.value, whole, 1, point.frames), sign=-1)

    def _round(self, point: Point, count: int) -> float:
        size = self._simulator.frames_per_chunk
        first = point.frames // size
        count = min(count, -(-self._experiment.frames // size) - first)
        low, high = (
            count * rank // self._ranks.size for rank in (self._ranks.rank, self._ranks.rank + 1)
        )

        def share() -> tuple[NDArray[Any], float]:
            start = time.monotonic()
            chunks = self._chunks(point.value, first + low, high - low, self._experiment.frames)
            return chunks, time.monotonic() - start

        shares = self._ranks.gather(share)
        chunks = np.concatenate([chunks for chunks, _ in shares])
        errors = np.cumsum(chunks["frame_errors"], axis=0) + [c.frame_errors for c in point.counts]
        still_short = int((errors.min(axis=1) < self._experiment.errors).sum())
        _add(point, chunks[: still_short + 1])
        return max(1e-6, *(seconds for _, seconds in shares))


def _add(point: Point, chunks: NDArray[Any], sign: int = 1) -> None:
    # One assignment, so that Ctrl-C cannot leave the decoders' counts out of step.
    point.counts = [
        Counts(
            **{
                field.name: max(
                    0, getattr(counts, field.name) + sign * column[field.name].sum().item()
                )
                for field in fields(Counts)
            }
        )
        for counts, column in zip(point.counts, chunks.T)
    ]


def simulate(
    experiment: Experiment,
    *,
    threads: Optional[int] = None,
    checkpoint: Optional[Path] = None,
    progress: Optional[Progress] = None,
    on_point: Optional[Progress] = None,
    seconds: Optional[float] = None,
) -> Results:
    """Runs `experiment` on all cores, and on all ranks under mpirun.

    `checkpoint` is a JSON file that is written every few seconds and resumed if it exists.
    `seconds` limits this run's time at each value. On rank 0, `progress` is called as a point
    grows, and `on_point` when it ends.
    """
    if seconds is not None and not seconds > 0:
        raise ValueError(f"seconds is {seconds} but must be above 0")
    run = _Run(
        experiment,
        default_threads() if threads is None else threads,
        Path(checkpoint) if checkpoint else None,
    )
    try:
        for value in experiment.values:
            point = run.finish_point(value, progress, seconds or math.inf)
            if on_point and is_leader():
                on_point(run.results, point)
    finally:
        run.save()
    return run.results
