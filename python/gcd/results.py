# SPDX-License-Identifier: GPL-3.0-or-later
"""What a decoder returns. For one 1-D frame, the axis of frames is left out."""
from dataclasses import dataclass, field
from typing import Optional

import numpy as np
from numpy.typing import NDArray

Bits = NDArray[np.uint8]


@dataclass(frozen=True)
class DecodeResult:
    bits: Bits  # (frames, k)
    codewords: Bits  # (frames, n)
    ok: NDArray[np.bool_]  # the CRC passed (true without one) and the decoder's limits held
    exact: NDArray[np.bool_]  # proven maximum-likelihood
    metric: NDArray[np.float32]  # soft weight
    queries: NDArray[np.uint64]
    confidence: Optional[NDArray[np.float64]]  # with soft_output
    soft_bits: Optional[NDArray[np.float32]]  # (frames, n), with soft_output
    rnti: Optional[NDArray[np.int32]]  # for nr-dci with rnti=unknown
    # Hard decisions that were changed.
    corrected: NDArray[np.uint32] = field(default_factory=lambda: np.zeros(0, np.uint32))
    # In bits: noise exceeds T at most once in 2^T frames.
    evidence: NDArray[np.float64] = field(default_factory=lambda: np.zeros(0))
    inverted: Optional[NDArray[np.bool_]] = None  # with either_sign


@dataclass(frozen=True)
class ListResult:
    """Lightest first. An entry that the search could not fill has an infinite metric."""

    bits: Bits  # (frames, L, k)
    codewords: Bits  # (frames, L, n)
    metrics: NDArray[np.float32]  # (frames, L)
    ok: NDArray[np.bool_]  # (frames, L): the entry passes the CRC


@dataclass(frozen=True)
class Leaf:
    """A leaf of a pruned tree, with its work on the frames decoded in float32 so far."""

    offset: int
    length: int
    dimension: int
    exhaustive: bool
    frames: int
    processors: int  # incoming paths, summed over frames
    queries: int  # summed over paths and frames
    rounds: int  # queries of the slowest path, summed over frames
