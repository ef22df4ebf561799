# SPDX-License-Identifier: GPL-3.0-or-later
"""What to simulate: all that the counts depend on."""
import math
import os
from dataclasses import dataclass
from typing import Sequence, Union

import numpy as np

from .. import _native
from .._internal.snr import AXIS_LABELS, noise_variance

CHANNELS = ("awgn", "bsc", "bec", "rayleigh")
BITS_PER_SYMBOL = {"bpsk": 1, "qpsk": 2, "qam16": 4, "qam64": 6, "qam256": 8}
AXES = {**AXIS_LABELS, "probability": "probability"}


@dataclass(frozen=True)
class Experiment:
    """Each value runs until every decoder has `errors` frame errors, or for `frames`."""

    code: Union[str, _native.code]
    values: Sequence[float]
    axis: str = "ebn0"  # what the values are: one of AXES
    decoders: Sequence[str] = ("auto",)  # options as text, such as "gcd,list_size=2"
    channel: str = "awgn"
    errors: int = 100
    frames: int = 10_000_000
    seed: int = 1
    modulation: str = "bpsk"  # one of BITS_PER_SYMBOL
    coherence: int = 1  # symbols that share one Rayleigh fade

    def __post_init__(self) -> None:
        for name in ("values", "decoders"):
            given = getattr(self, name)
            object.__setattr__(self, name, (given,) if np.isscalar(given) else tuple(given))
        object.__setattr__(self, "values", tuple(dict.fromkeys(map(float, self.values))))
        for name, allowed in (
            ("channel", CHANNELS),
            ("axis", tuple(AXES)),
            ("modulation", tuple(BITS_PER_SYMBOL)),
        ):
            if getattr(self, name) not in allowed:
                raise ValueError(
                    f"{name} is {getattr(self, name)!r} but must be one of {', '.join(allowed)}"
                )
        if self.axis == "probability" and self.channel not in ("bsc", "bec"):
            raise ValueError(
                f"channel {self.channel!r} takes an SNR; a probability needs bsc or bec"
            )
        for name, lowest in (("errors", 1), ("frames", 1), ("seed", 0), ("coherence", 1)):
            if not lowest <= getattr(self, name) < 1 << 62:
                raise ValueError(
                    f"{name} is {getattr(self, name)} but must be from {lowest} to 2^62"
                )
        if not self.values:
            raise ValueError("there are no values to simulate; give at least one")

    @property
    def channel_name(self) -> str:
        """With the modulation and the coherence, unless they are the defaults, and with the step
        that a flowgraph needs if the spec leaves the interleaver to the simulator."""
        fades = f", {self.coherence} symbols a fade" if self.coherence > 1 else ""
        name = self.channel + fades + ("" if self.modulation == "bpsk" else f", {self.modulation}")
        is_named = _native.has_step(os.fsencode(str(self.code)), "interleaver")
        shuffles = BITS_PER_SYMBOL[self.modulation] > 2 and not is_named
        return name + (" with interleaver=random" if shuffles else "")

    def noise_level(self, value: float, rate: float) -> float:
        """At an SNR, the BSC is the AWGN channel's hard decisions, and the BEC has its
        Bhattacharyya parameter."""
        if self.axis == "probability":
            return value
        bits = BITS_PER_SYMBOL[self.modulation]
        axes = min(bits, 2)  # of unit power each
        variance = noise_variance(self.axis, value, rate * bits / axes)
        variance *= axes if self.axis == "esn0" else 1
        if self.channel == "bsc":
            return math.erfc(1 / math.sqrt(2 * variance)) / 2
        return math.exp(-1 / (2 * variance)) if self.channel == "bec" else variance
