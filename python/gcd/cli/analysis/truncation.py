# SPDX-License-Identifier: GPL-3.0-or-later
"""How far GCD must search to reach the true error pattern (the paper's Section III-C).

D is the true pattern's rank among the 2^K guesses, and Gamma its soft weight. Neither
depends on the code, only on K and the noise. LLRs here are of the zero word, positive for
bit 0, as in the paper.
"""
import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import optimize, special

from ... import _native

Floats = NDArray[np.float64]


def draw_llrs(k: int, variance: float, samples: int, seed: int = 1) -> Floats:
    noise = np.random.default_rng(seed).standard_normal((samples, k))
    return np.asarray(2 / variance * (1 + math.sqrt(variance) * noise))


def counted_ranks(llrs: Floats, limit: int) -> Floats:
    """D for each row, by listing the guesses. Past `limit` it is infinite."""
    ranks = _native.ranks_of_true_patterns(llrs, limit + 1)
    return np.where(ranks > limit, np.inf, ranks)


def saddlepoint_ranks(llrs: Floats) -> Floats:
    """D for each row, as 2^K / 2 * exp(kappa(s)) * erfcx(-s * sqrt(kappa''(s) / 2)).

    This corrects the paper's misprinted formula. With no hard error there is no
    saddlepoint and D is 1; with nothing else it is 2^K.
    """
    k = llrs.shape[1]
    ranks = np.where((llrs >= 0).all(axis=1), 1.0, math.ldexp(1, min(k, 1000)))
    mixed = (llrs < 0).any(axis=1) & (llrs > 0).any(axis=1)
    rows = llrs[mixed]

    # kappa' rises with s, so its zero can be bisected. As s = sinh(t), that covers |s| < 600000.
    low, high = np.full(len(rows), -14.0), np.full(len(rows), 14.0)
    for _ in range(20):
        middle = (low + high) / 2
        rising = (rows * special.expit(np.sinh(middle)[:, None] * rows)).sum(axis=1) > 0
        low, high = np.where(rising, low, middle), np.where(rising, middle, high)
    point = np.sinh(middle)
    tilted = point[:, None] * rows
    curvature = (rows**2 * special.expit(tilted) * special.expit(-tilted)).sum(axis=1)
    log_count = np.minimum(
        np.logaddexp(0, tilted).sum(axis=1), 700
    )  # log 2^K + kappa, below overflow
    tail = np.exp(log_count) / 2 * special.erfcx(np.abs(point) * np.sqrt(curvature / 2))
    ranks[mixed] = np.maximum(np.where(point <= 0, tail, ranks[mixed] - tail), 1)
    return ranks


def true_weights(llrs: Floats) -> Floats:
    """Gamma for each row."""
    return np.asarray(np.maximum(-llrs, 0).sum(axis=1))


def ccdf(samples: Floats, thresholds: ArrayLike) -> Floats:
    """The share of `samples` above each threshold."""
    return np.asarray(1 - np.searchsorted(np.sort(samples), thresholds, "right") / len(samples))


def _log_moment(s: float, variance: float) -> float:
    """log E[exp(s * max(-r, 0))] for an LLR r of mean 2 / variance."""
    mean, deviation = 2 / variance, 2 / math.sqrt(variance)
    when_wrong = (
        (s * deviation) ** 2 / 2 - s * mean + special.log_ndtr(s * deviation - mean / deviation)
    )
    return float(np.logaddexp(special.log_ndtr(mean / deviation), when_wrong))


def chernoff_bound(k: int, variance: float, weight: float) -> float:
    """An upper bound on P(Gamma > weight)."""
    best = optimize.minimize_scalar(
        lambda s: k * _log_moment(s, variance) - s * weight, bounds=(0, 50), method="bounded"
    )
    return math.exp(min(best.fun, 0))


def chernoff_weight(k: int, variance: float, loss: float) -> float:
    """The smallest weight at which that bound reaches `loss`."""
    return float(
        optimize.minimize_scalar(
            lambda s: (k * _log_moment(s, variance) - math.log(loss)) / s,
            bounds=(1e-3, 50),
            method="bounded",
        ).fun
    )


@dataclass(frozen=True)
class Plan:
    """Limits that each add at most `loss` to the error rate, and the samples behind them."""

    k: int
    variance: float
    loss: float
    count_limit: int
    counted: Floats
    saddlepoint: Floats
    weights: Floats

    def _exceeded_by_loss(self, samples: Floats) -> float:
        """NaN if fewer than ten samples would lie beyond it."""
        beyond = int(self.loss * len(samples))
        return float(np.sort(samples)[-1 - beyond]) if beyond >= 10 else math.nan

    @property
    def queries_by_counting(self) -> float:
        return self._exceeded_by_loss(self.counted)

    @property
    def queries_by_saddlepoint(self) -> float:
        return self._exceeded_by_loss(self.saddlepoint)

    @property
    def weight_by_monte_carlo(self) -> float:
        return self._exceeded_by_loss(self.weights)

    @property
    def weight_by_chernoff(self) -> float:
        return chernoff_weight(self.k, self.variance, self.loss)

    @property
    def max_queries(self) -> float:
        counted = self.queries_by_counting
        return counted if math.isfinite(counted) else float(np.ceil(self.queries_by_saddlepoint))

    @property
    def max_soft_weight(self) -> float:
        sampled = self.weight_by_monte_carlo
        return max(sampled if math.isfinite(sampled) else self.weight_by_chernoff, 0.01)


def plan(
    k: int,
    variance: float,
    loss: float,
    samples: int = 0,
    seed: int = 1,
    count_limit: int = 1_000_000,
) -> Plan:
    """By default about 100 samples fall beyond the limits, as far as a minute allows."""
    if not 1 <= k <= _native.LONGEST_MATRIX:
        raise ValueError(f"the dimension is {k} but must be from 1 to {_native.LONGEST_MATRIX}")
    if not 0 < loss < 1:
        raise ValueError(f"the loss is {loss} but must lie between 0 and 1")
    if not 0 <= samples <= 10**8:
        raise ValueError(f"samples is {samples} but must be from 1 to 1e8, or 0 for the default")
    samples = samples or int(min(max(100 / loss, 20_000), 6e7 / k))
    piece = 500_000 // k
    counted, saddlepoint, weights = [], [], []
    steps = 0.0
    for index, first in enumerate(range(0, samples, piece)):
        llrs = draw_llrs(k, variance, min(piece, samples - first), seed * 1_000_003 + index)
        saddlepoint.append(saddlepoint_ranks(llrs))
        weights.append(true_weights(llrs))
        # Counting can take a million steps a sample, so it gets a budget of its own.
        for rows in np.array_split(llrs, 20):
            if steps < 1e9 and len(rows):
                counted.append(counted_ranks(rows, count_limit))
                steps += np.minimum(counted[-1], count_limit).sum()
    return Plan(
        k,
        variance,
        loss,
        count_limit,
        np.concatenate(counted),
        np.concatenate(saddlepoint),
        np.concatenate(weights),
    )
