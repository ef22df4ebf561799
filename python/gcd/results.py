# SPDX-License-Identifier: GPL-3.0-or-later
"""What a decoder returns. Every array starts with the leading axes of the input."""
from dataclasses import dataclass
from typing import Optional

import numpy as np
from numpy.typing import NDArray

Bits = NDArray[np.uint8]


@dataclass(frozen=True)
class DecodeResult:
    """For input of shape (..., n), each field has shape (...) unless it says otherwise.

    bits: the payload, (..., k)
    codewords: (..., n)
    ok: any CRC passed, the evidence is enough, and any other limits were met
    exact: proven to be the likeliest codeword, which need not be the one sent
    metric: the sum of the magnitudes that the codeword contradicts
    queries: steps of the search
    confidence: the probability that the frame is right; None without soft_output
    soft_bits: an LLR for each code bit, (..., n); None without soft_output
    rnti: what the frame implies; None but for nr-dci with rnti=unknown
    corrected: hard decisions that were changed
    evidence: in bits, that this is a frame at all; noise reaches T about once in 2^T at most
    inverted: the frame was received upside down; None without either_sign
    """

    bits: Bits
    codewords: Bits
    ok: NDArray[np.bool_]
    exact: NDArray[np.bool_]
    metric: NDArray[np.float32]
    queries: NDArray[np.uint64]
    confidence: Optional[NDArray[np.float64]]
    soft_bits: Optional[NDArray[np.float32]]
    rnti: Optional[NDArray[np.int32]]
    corrected: NDArray[np.uint32]
    evidence: NDArray[np.float64]
    inverted: Optional[NDArray[np.bool_]]


@dataclass(frozen=True)
class ListResult:
    """Each frame's L candidates, the likeliest first.

    bits: (..., L, k)
    codewords: (..., L, n)
    metrics: (..., L); infinite for an entry that the search could not fill
    ok: (..., L); the entry passes the CRC
    """

    bits: Bits
    codewords: Bits
    metrics: NDArray[np.float32]
    ok: NDArray[np.bool_]


@dataclass(frozen=True)
class Leaf:
    """A leaf of a pruned tree, with its work on the frames decoded in float32 so far.

    offset: the position of its first bit
    length: its code's n
    dimension: its code's k
    exhaustive: all its words are tried, with no guessing
    frames: that were counted
    processors: incoming paths, summed over frames
    queries: summed over paths and frames
    rounds: queries of the slowest path, summed over frames
    """

    offset: int
    length: int
    dimension: int
    exhaustive: bool
    frames: int
    processors: int
    queries: int
    rounds: int
