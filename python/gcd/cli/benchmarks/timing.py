# SPDX-License-Identifier: GPL-3.0-or-later
"""Timing several jobs side by side."""
import time
from dataclasses import dataclass
from functools import partial
from typing import Any, Callable, Mapping

from ... import code, decoder


@dataclass(frozen=True)
class Effort:
    rounds: int = 5
    values: int = 1 << 20  # soft values per job

    def frames(self, n: int) -> int:
        return max(self.values // n, 8)


Job = tuple[Callable[[], object], int]  # and the frames that it handles
Trial = Callable[[], float]  # prepares what it needs, and returns the microseconds per frame
Clock = Callable[[], float]


def decoding(chosen: code, llrs: Any, **options: Any) -> Job:
    return partial(decoder(chosen, **options).decode_bits, llrs), len(llrs)


def decoding_all(chosen: code, llrs: Any, **options: Any) -> Job:
    """With the status of each frame, and its soft bits where there are any."""
    return partial(decoder(chosen, **options).decode, llrs), len(llrs)


def timed(job: Callable[[], object], frames: int, clock: Clock = time.process_time) -> float:
    """Microseconds per frame, by default those of the CPU in all threads."""
    start = clock()
    job()
    return (clock() - start) * 1e6 / frames


def best_in_turns(trials: Mapping[str, Trial], effort: Effort) -> dict[str, float]:
    rounds = [{name: trial() for name, trial in trials.items()} for _ in range(effort.rounds)]
    return {name: min(each[name] for each in rounds) for name in trials}


def microseconds_per_frame(jobs: Mapping[str, Job], effort: Effort) -> dict[str, float]:
    return best_in_turns(
        {name: partial(timed, *job, time.perf_counter) for name, job in jobs.items()}, effort
    )
