# SPDX-License-Identifier: GPL-3.0-or-later
"""--any-length: the payload ends with a 1 and zeros, as the blocks' any_length ends it."""
import numpy as np

from .streams import Values


def last_frame(rest: Values, k: int) -> Values:
    return np.pad(np.append(rest, np.uint8(1)), (0, k - len(rest) - 1))[None]


class Unpadder:
    """Holds back the latest 1 and what follows, for as long as they may be the padding."""

    def __init__(self, k: int) -> None:
        # The filling of a packed input's last byte may make up short frames.
        self._longest = k + 7
        self._held: Values = np.zeros(0, np.uint8)

    def take(self, payloads: Values) -> Values:
        bits = np.concatenate([self._held, payloads.ravel()])
        earliest = max(len(bits) - self._longest, 0)
        end = earliest + int(np.flatnonzero(bits[earliest:]).max(initial=0))
        self._held = bits[end:]
        return np.asarray(bits[:end])

    def finish(self) -> tuple[Values, bool]:
        """What is left of the payload, and whether the padding was there."""
        is_padding = bool(self._held[:1].any())
        return self._held[: 0 if is_padding else None], is_padding
