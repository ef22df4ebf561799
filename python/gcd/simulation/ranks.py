# SPDX-License-Identifier: GPL-3.0-or-later
"""The processes that share a simulation: one, or those that mpirun started."""
import os
from typing import Any, Callable, TypeVar

T = TypeVar("T")


def launched_ranks() -> int:
    return int(os.environ.get("OMPI_COMM_WORLD_SIZE") or os.environ.get("PMI_SIZE") or 1)


def is_leader() -> bool:
    """Whether this process reports, and reads and writes the files."""
    return launched_ranks() == 1 or "0" in map(os.environ.get, ("OMPI_COMM_WORLD_RANK", "PMI_RANK"))


def default_threads() -> int:
    """The cores that this process may use, or its share of them among local ranks."""
    local_ranks = int(os.environ.get("OMPI_COMM_WORLD_LOCAL_SIZE", 1))
    cores = os.cpu_count() or 1
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else cores
    return max(1, min(allowed, cores // local_ranks))


class Ranks:
    def __init__(self) -> None:
        self._world: Any = None
        self.size, self.rank = 1, 0
        if launched_ranks() > 1:
            try:
                from mpi4py import MPI
            except ImportError:
                raise ValueError("running under mpirun needs mpi4py (python3-mpi4py)") from None
            self._world = MPI.COMM_WORLD
            self.size, self.rank = self._world.Get_size(), self._world.Get_rank()

    def gather(self, work: Callable[[], T]) -> list[T]:
        """Every rank's result, on every rank. One rank's error is raised on all, so that
        none is left waiting."""
        if self._world is None:
            return [work()]
        outcome: Any
        try:
            outcome = work()
        except (ValueError, OSError) as error:
            outcome = error
        outcomes: list[T] = self._world.allgather(outcome)
        for each in outcomes:
            if isinstance(each, Exception):
                raise each
        return outcomes

    def on_leader(self, work: Callable[[], T]) -> T:
        """Runs `work` on rank 0 alone, and gives every rank its result."""
        outcomes: list[Any] = self.gather(lambda: work() if self.rank == 0 else None)
        result: T = outcomes[0]
        return result
