# SPDX-License-Identifier: GPL-3.0-or-later
"""The normal approximation of Polyanskiy, Poor and Verdu: about the best that any code does."""
import math

import numpy as np
from scipy.special import ndtr, roots_hermitenorm

from .experiment import Experiment


def check_has_approximation(experiment: Experiment) -> None:
    if experiment.channel == "rayleigh" or experiment.modulation not in ("bpsk", "qpsk"):
        raise ValueError(
            "the normal approximation is for BPSK or QPSK on awgn, bsc or bec, "
            f"not for {experiment.channel_name}"
        )


def _information(channel: str, level: float) -> tuple[float, float]:
    """The mean and the variance of what one use of the channel tells, in bits."""
    if channel == "awgn":
        noise, weights = roots_hermitenorm(200)
        bits = 1 - np.logaddexp(0, -2 / level * (1 + math.sqrt(level) * noise)) / math.log(2)
    else:
        weights = np.array([1 - level, level])
        bits = np.array([1, 0]) if channel == "bec" else np.log2(2 * weights + 1e-300)
    mean = float(np.average(bits, weights=weights))
    return mean, float(np.average((bits - mean) ** 2, weights=weights))


def normal_approximation(experiment: Experiment, n: int, k: int, value: float) -> float:
    """The frame error rate at `value` on the experiment's axis."""
    check_has_approximation(experiment)
    capacity, dispersion = _information(experiment.channel, experiment.noise_level(value, k / n))
    margin = n * capacity - k + (0 if experiment.channel == "bec" else math.log2(n) / 2)
    return float(ndtr(-margin / math.sqrt(n * dispersion + 1e-300)))
