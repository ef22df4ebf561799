# SPDX-License-Identifier: GPL-3.0-or-later
"""--any-length: the blocks' padding, on a stream whose end is not known ahead."""
import numpy as np

from .._native import length_before_marker, with_end_marker
from .streams import Values


def last_frame(rest: Values, k: int) -> Values:
    return np.array([with_end_marker(rest.tolist(), k)], np.uint8)


class Unpadder:
    """Holds back the latest 1 and what follows, for as long as they may be the padding."""

    def __init__(self, k: int) -> None:
        # The filling of a packed input's last byte may make up short frames.
        self._longest = k + 7
        self._held: Values = np.zeros(0, np.uint8)

    def take(self, payloads: Values) -> Values:
        bits = np.concatenate([self._held, payloads.ravel()])
        earliest = max(len(bits) - self._longest, 0)
        end = earliest + (length_before_marker(bits[earliest:]) or 0)
        self._held = bits[end:]
        return np.asarray(bits[:end])

    def finish(self) -> tuple[Values, bool]:
        """What is left of the payload, and whether the padding was there."""
        is_padding = length_before_marker(self._held) == 0
        return self._held[: 0 if is_padding else None], is_padding
