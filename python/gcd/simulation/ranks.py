# SPDX-License-Identifier: GPL-3.0-or-later
"""The processes that share a simulation: one, or those that mpirun or srun started."""
import os
import re
from typing import Any, Callable, NamedTuple, TypeVar

T = TypeVar("T")


class Launch(NamedTuple):
    size: int = 1
    rank: int = 0
    local_size: int = 1  # ranks on this computer


def _slurm_local_size() -> int:
    """From a list by node, such as 4(x2),3."""
    parts = re.findall(r"(\d+)(?:\(x(\d+)\))?", os.environ.get("SLURM_STEP_TASKS_PER_NODE", ""))
    sizes = [int(size) for size, times in parts for _ in range(int(times or 1))]
    node = _number("SLURM_NODEID")
    return sizes[node] if node < len(sizes) else 1


def _number(name: str) -> int:
    text = os.environ.get(name, "")
    return int(text) if text.isdecimal() else 0


def launch() -> Launch:
    """Slurm comes last, as mpirun may run within its job. Its batch script alone has no step."""
    for size, rank, local_size in (
        ("OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_LOCAL_SIZE"),
        ("PMI_SIZE", "PMI_RANK", "MPI_LOCALNRANKS"),
        ("SLURM_STEP_NUM_TASKS", "SLURM_PROCID", ""),
    ):
        if _number(size):
            return Launch(_number(size), _number(rank), _number(local_size) or _slurm_local_size())
    return Launch()


def launched_ranks() -> int:
    return launch().size


def is_leader() -> bool:
    """Whether this process reports, and reads and writes the files."""
    return launch().rank == 0


def default_threads() -> int:
    """The cores that this process may use, or its share of them among local ranks."""
    cores = _number("SLURM_CPUS_ON_NODE") or os.cpu_count() or 1
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else cores
    return max(1, min(allowed, cores // launch().local_size))


class Ranks:
    def __init__(self) -> None:
        self._world: Any = None
        self.size, self.rank = 1, 0
        if launched_ranks() > 1:
            try:
                from mpi4py import MPI
            except ImportError:
                raise ValueError("running on several ranks needs mpi4py (python3-mpi4py)") from None
            self._world = MPI.COMM_WORLD
            self.size, self.rank = self._world.Get_size(), self._world.Get_rank()
            if self.size != launched_ranks():
                raise ValueError(
                    f"{launched_ranks()} ranks were started, but MPI joins {self.size}; use the "
                    "mpirun that mpi4py was built for, or srun --mpi=pmix"
                )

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
