# SPDX-License-Identifier: GPL-3.0-or-later
"""Timing several jobs side by side."""
import time
from dataclasses import dataclass
from functools import partial
from typing import Any, Callable, Mapping

from .. import code, decoder


@dataclass(frozen=True)
class Effort:
    rounds: int = 5
    values: int = 1 << 20  # soft values per job

    def frames(self, n: int) -> int:
        return max(self.values // n, 8)


Job = tuple[Callable[[], object], int]  # and the frames that it handles


def decoding(chosen: code, llrs: Any, **options: Any) -> Job:
    return partial(decoder(chosen, **options).decode_bits, llrs), len(llrs)


def decoding_all(chosen: code, llrs: Any, **options: Any) -> Job:
    """With the status of each frame, and its soft bits where there are any."""
    return partial(decoder(chosen, **options).decode, llrs), len(llrs)


def microseconds_per_frame(jobs: Mapping[str, Job], effort: Effort) -> dict[str, float]:
    best = dict.fromkeys(jobs, float("inf"))
    for _ in range(effort.rounds):
        for name, (job, frames) in jobs.items():
            start = time.perf_counter()
            job()
            best[name] = min(best[name], (time.perf_counter() - start) * 1e6 / frames)
    return best
