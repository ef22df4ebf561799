# SPDX-License-Identifier: GPL-3.0-or-later
"""Decoding time steps under the paper's model (Section IV-E).

Any number of operations run at once. f or g over a node is one step, so is splitting and
sorting the paths, and bit operations are free.
"""
import math
from dataclasses import dataclass
from typing import Any, Optional, Sequence

from ..._internal.snr import noisy_frames
from ..._native import code, decoder
from ...results import Leaf


def frozen_pattern(polar: code) -> str:
    """One character per position of u: "0" if it is frozen, else "1"."""
    frozen = set(polar.frozen_positions())
    length = sum(leaf.length for leaf in decoder(polar).leaves())
    return "".join("0" if position in frozen else "1" for position in range(length))


def scl_steps(pattern: str) -> int:
    """f and g at every inner node, and a split at every unfrozen bit: 2N - 2 + K."""
    return 2 * len(pattern) - 2 + pattern.count("1")


def _special_node_steps(pattern: str, list_size: int) -> Optional[int]:
    """The nodes of the paper's Table I, rate-0 to Type-V, that its fast SCL decodes."""
    n, k = len(pattern), pattern.count("1")
    frozen_first = pattern == "0" * (n - k) + "1" * k
    if k == 0:
        return 1
    if k == n:
        return min(list_size, n)  # as the paper's own example has it
    if frozen_first and k <= 3 or pattern.lstrip("0") == "10111":
        return 2  # REP, Type-I, Type-II, Type-V
    if frozen_first and n - k == 1:
        return min(list_size, n)  # SPC
    if frozen_first and n - k <= 3:
        return 1 + min(list_size - 1, n - 2 * (n - k - 1))  # Type-III, Type-IV
    return None


def fast_scl_steps(pattern: str, list_size: int) -> int:
    steps = _special_node_steps(pattern, list_size)
    if steps is not None:
        return steps
    half = len(pattern) // 2
    return 2 + fast_scl_steps(pattern[:half], list_size) + fast_scl_steps(pattern[half:], list_size)


@dataclass(frozen=True)
class MeasuredTree:
    """A pruned tree, with the queries that its leaves took on noisy frames."""

    leaves: Sequence[Leaf]
    list_size: int

    def leaf_steps(self, leaf: Leaf, lock_step: bool = False) -> float:
        """The paper counts the mean queries per path; in lock step all wait for the slowest."""
        if leaf.exhaustive:
            return leaf.dimension + 1
        queries = leaf.rounds / leaf.frames if lock_step else leaf.queries / leaf.processors
        return queries + max(1, leaf.length / (2 * self.list_size))

    def steps(self, lock_step: bool = False) -> float:
        inner_nodes = len(self.leaves) - 1
        return 2 * inner_nodes + math.fsum(self.leaf_steps(leaf, lock_step) for leaf in self.leaves)


def measure_tree(polar: code, ebn0: float, frames: int = 200, **options: Any) -> MeasuredTree:
    """Runs Algorithm 4 as printed, with decoder `options`, and counts its queries."""
    if not 1 <= frames <= 10**8 // polar.n:
        raise ValueError(f"frames is {frames} but must be from 1 to {10**8 // polar.n}")
    options.update(precision="float32", adaptive=False)
    counting = decoder(polar, **options)
    if not counting.leaves():
        raise ValueError(
            f"{polar.spec!r} has no tree with these options; it takes a polar "
            "code and algorithm scl-gcd, scl or sc"
        )
    counting.decode_bits(noisy_frames(polar, frames, ebn0).llrs)
    return MeasuredTree(counting.leaves(), counting.options["list_size"])
