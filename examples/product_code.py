# SPDX-License-Identifier: GPL-3.0-or-later
"""Decodes the (64,57)^2 product code by passing soft output between its rows and columns."""
import argparse
import time

import numpy as np
from gnuradio import gcd
from numpy.typing import NDArray

COMPONENT = gcd.code("ebch:64,57")
DECODER = gcd.decoder(COMPONENT, soft_output=True)
DAMPING = 0.75  # rows and columns soon echo each other, so neither is believed in full


def encode(payload: NDArray[np.uint8]) -> NDArray[np.uint8]:
    return COMPONENT.encode(COMPONENT.encode(payload).T).T


def decode(llrs: NDArray[np.float64], most_passes: int = 40) -> NDArray[np.uint8]:
    extrinsic, words = np.zeros_like(llrs), np.zeros(0, np.uint8)
    for passes in range(most_passes):
        prior = llrs + DAMPING * extrinsic
        result = DECODER.decode(prior)
        assert result.soft_bits is not None
        if np.array_equal(result.codewords, words) or passes + 1 == most_passes:
            break  # rows and columns agree
        llrs, extrinsic, words = llrs.T, (result.soft_bits - prior).T, result.codewords.T
    decided = (result.soft_bits > 0).astype(np.uint8)[: COMPONENT.k, : COMPONENT.k]
    return decided.T if passes % 2 else decided


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--ebn0", type=float, default=2.75, help="dB (default: %(default)s)")
    parser.add_argument("--frames", type=int, default=2000, help="default: %(default)s")
    arguments = parser.parse_args()
    variance = (COMPONENT.n / COMPONENT.k) ** 2 / (2 * 10 ** (arguments.ebn0 / 10))
    source, errors, seconds = np.random.default_rng(1), 0, 0.0
    for _ in range(arguments.frames):
        payload = source.integers(0, 2, (COMPONENT.k, COMPONENT.k), dtype=np.uint8)
        received = source.normal(2.0 * encode(payload) - 1, np.sqrt(variance))
        start = time.perf_counter()
        errors += int((decode(2 * received / variance) != payload).any())
        seconds += time.perf_counter() - start
    print(f"FER {errors / arguments.frames:.4f}, {1e3 * seconds / arguments.frames:.2f} ms a frame")


if __name__ == "__main__":
    main()
