# SPDX-License-Identifier: GPL-3.0-or-later
"""What to simulate: all that the counts depend on."""
import math
from dataclasses import dataclass
from typing import Sequence

from ..snr import AXIS_LABELS, noise_variance

CHANNELS = ("awgn", "bsc", "bec", "rayleigh")
AXES = {**AXIS_LABELS, "probability": "probability"}


@dataclass(frozen=True)
class Experiment:
    """Each value runs until every decoder has `errors` frame errors, or for `frames`."""

    code: str
    values: Sequence[float]
    axis: str = "ebn0"  # what the values are: one of AXES
    decoders: Sequence[str] = ("auto",)  # options as text, such as "gcd,list_size=2"
    channel: str = "awgn"
    errors: int = 100
    frames: int = 10_000_000
    seed: int = 1

    def __post_init__(self) -> None:
        object.__setattr__(self, "values", tuple(dict.fromkeys(map(float, self.values))))
        object.__setattr__(self, "decoders", tuple(self.decoders))
        for name, allowed in (("channel", CHANNELS), ("axis", tuple(AXES))):
            if getattr(self, name) not in allowed:
                raise ValueError(
                    f"{name} is {getattr(self, name)!r} but must be one of {', '.join(allowed)}"
                )
        if self.axis == "probability" and self.channel not in ("bsc", "bec"):
            raise ValueError(
                f"channel {self.channel!r} takes an SNR; a probability needs bsc or bec"
            )
        for name, lowest in (("errors", 1), ("frames", 1), ("seed", 0)):
            if not lowest <= getattr(self, name) < 1 << 62:
                raise ValueError(
                    f"{name} is {getattr(self, name)} but must be from {lowest} to 2^62"
                )
        if not self.values:
            raise ValueError("there are no values to simulate; give at least one")

    def noise_level(self, value: float, rate: float) -> float:
        """At an SNR, the BSC is the AWGN channel's hard decisions, and the BEC has its
        Bhattacharyya parameter."""
        if self.axis == "probability":
            return value
        variance = noise_variance(self.axis, value, rate)
        if self.channel == "bsc":
            return math.erfc(1 / math.sqrt(2 * variance)) / 2
        return math.exp(-1 / (2 * variance)) if self.channel == "bec" else variance
