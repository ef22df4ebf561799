# SPDX-License-Identifier: GPL-3.0-or-later
"""Pairing decoded frames with those that were sent, though some went missing."""
from typing import Optional

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from ..results import Bits

# Frames are recognised in groups of at least so many bits, which agree by chance once in 2^48.
MATCHING_BITS = 48
# Sent frames are kept after their turn, in case the decoder gave out frames that nobody sent.
FRAMES_KEPT_BEHIND = 1024


class FrameMatcher:
    """Takes frames as rows of packed bytes, and counts the wrong and the lost ones."""

    def __init__(self, k: int) -> None:
        self.wrong_frames = self.wrong_bits = self.lost_frames = 0
        self._group = -(-MATCHING_BITS // k)  # in frames
        self._sent = self._decoded = np.zeros((0, -(-k // 8)), np.uint8)
        self._place = 0  # of the sent frame that is expected next
        shape = (self._group, self._sent.shape[1])
        self._weights = np.random.default_rng(1).integers(1 << 64, size=shape, dtype=np.uint64)

    @property
    def sent_waiting(self) -> int:
        return len(self._sent) - self._place

    @property
    def decoded_waiting(self) -> int:
        return len(self._decoded)

    def add_sent(self, frames: Bits) -> None:
        spent = max(self._place - FRAMES_KEPT_BEHIND, 0)
        self._sent = np.concatenate([self._sent[spent:], frames])
        self._place -= spent

    def add_decoded(self, frames: Bits) -> None:
        self._decoded = np.concatenate([self._decoded, frames])

    def give_up(self, frames: int) -> None:
        """Counts the oldest sent frames as lost."""
        self._place += frames
        self.lost_frames += frames

    def restart(self) -> None:
        self._sent, self._decoded, self._place = self._sent[:0], self._decoded[:0], 0

    def compare(self, all_sent: bool, all_decoded: bool) -> None:
        """A frame that differs may be wrong, or may have been sent later. Unless the frames
        after it tell, it waits until all that matter have been sent, or decoded.
        """
        while True:
            count = min(self.decoded_waiting, self.sent_waiting)
            changes = self._decoded[:count] ^ self._sent[self._place :][:count]
            differing = np.flatnonzero(changes.any(axis=1))
            has_group = differing <= self.decoded_waiting - self._group
            jump = self._first_found_elsewhere(differing[has_group])
            if jump:
                count, place = self._likeliest_jump(*jump, changes)
            elif not all_sent:
                count = self._settled(differing, count)
            elif not all_decoded:
                count = int(differing[~has_group].min(initial=count))
            self.wrong_frames += int(np.count_nonzero(differing < count))
            self.wrong_bits += int(np.count_nonzero(np.unpackbits(changes[:count])))
            self._decoded, self._place = self._decoded[count:], self._place + count
            if not jump:
                return
            self.lost_frames += max(place - self._place, 0)
            self._place = place

    def _likeliest_jump(self, frame: int, place: int, changes: Bits) -> tuple[int, int]:
        """Wrong frames may have hidden the new place, so it can have begun before `frame`."""
        back = min(frame, place)
        is_wrong_now = changes[frame - back : frame].any(axis=1)
        decoded, sent = self._decoded[frame - back : frame], self._sent[place - back : place]
        gains = is_wrong_now.astype(int) - (decoded != sent).any(axis=1)
        back = int(np.cumsum([0, *gains[::-1]]).argmax())
        return frame - back, place - back

    def _settled(self, differing: NDArray[np.intp], count: int) -> int:
        """The frames up to the end of the last group that is right where it stands."""
        ends = np.append(differing, count)
        confirms = np.diff(ends, prepend=-1) > self._group
        return int(ends[confirms].max(initial=ends[0]))

    def _keys(self, frames: Bits) -> NDArray[np.uint64]:
        """A hash of the group that starts with each frame."""
        parts = sliding_window_view(frames @ self._weights.T, self._group, axis=0)
        return np.asarray(np.trace(parts, axis1=1, axis2=2))

    def _first_found_elsewhere(self, suspects: NDArray[np.intp]) -> Optional[tuple[int, int]]:
        """A decoded frame among `suspects`, and the nearest sent one that starts its group."""
        if len(suspects) == 0 or len(self._sent) < self._group:
            return None
        sent, decoded = self._keys(self._sent), self._keys(self._decoded)[suspects]
        found = np.flatnonzero(np.isin(decoded, sent))
        if len(found) == 0:
            return None
        frame, places = int(suspects[found[0]]), np.flatnonzero(sent == decoded[found[0]])
        # The quarter settles a tie for the later place, as frames are more often lost than added.
        return frame, int(places[np.argmin(abs(places - self._place - frame - 0.25))])
