# SPDX-License-Identifier: GPL-3.0-or-later
"""docs/acceptance.md, worked out by counting."""
import math

import numpy as np

GRID = 2048  # steps to a pattern's weight


def log2_rank(agreement):
    """Of one frame, whose values are negative where the codeword contradicts them."""
    weights = np.abs(agreement.astype(float))
    weight = weights[agreement < 0].sum()
    if weight == 0:
        return float((weights == 0).sum())
    steps = np.round(np.minimum(weights / weight, 2) * GRID).astype(int)
    counts = np.zeros(steps[agreement < 0].sum() + 1, np.longdouble)
    counts[0] = 1
    for step in steps[steps < len(counts)]:
        counts[step:] += counts[: len(counts) - step].copy()
    return float(np.log2(counts.sum()))


def checks_of(code):
    """A blind decoder chooses among the RNTIs too."""
    return code.n - code.k - 16 * (code.spec.startswith("nr-dci") and "rnti" not in code.spec)


def default_limit(code):
    checks = checks_of(code)
    is_crc = code.spec.startswith(("crc:", "mode-s"))
    return max(min(checks / 3, 8), min((checks - code.crc_length) / 2, 16) * is_crc)


def share_within(code, errors):
    """Of random words, as a classic decoder of this radius passes them."""
    return sum(math.comb(code.n, each) for each in range(errors + 1)) / 2 ** checks_of(code)


def noise(source, kind, shape):
    signs, normal = source.choice([-1.0, 1], shape), source.normal(size=shape)
    return {
        "gaussian": lambda: normal,
        "cauchy": lambda: source.standard_cauchy(shape),
        "log-normal": lambda: signs * np.exp(4 * normal),
        "pulses": lambda: normal * np.where(source.random(shape) < 0.05, 30, 1),
        "weak and strong": lambda: np.where(
            source.random(shape) < 0.2, 0.03 * normal, signs + 0.2 * normal
        ),
        "coarse": lambda: np.round(3 * normal),
        "nearly hard": lambda: signs + 0.1 * normal,
        "hard": lambda: signs,
    }[kind]()


SOFT_NOISES = (
    "gaussian",
    "cauchy",
    "log-normal",
    "pulses",
    "weak and strong",
    "coarse",
    "nearly hard",
)
