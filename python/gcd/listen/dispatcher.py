# SPDX-License-Identifier: GPL-3.0-or-later
"""From the receivers of one signal to all of its outlets."""
import math
import threading
import time
from collections import deque

from .formats import Frame
from .outlets import Outlet

# Receivers run side by side, and one may report this much later than another.
MOST_LAG_SECONDS = 1


class Dispatcher:
    """Sends frames to every outlet.

    Those of several receivers are put in order of time. A frame that two of them find goes once.
    """

    def __init__(self, outlets: list[Outlet], receivers: int) -> None:
        self.frames = self.repaired = 0
        self._outlets, self._merges = outlets, receivers > 1
        self._held: list[tuple[float, Frame]] = []  # each with the time of its arrival
        self._latest: deque[Frame] = deque(maxlen=1000 if self._merges else 0)
        self._lock = threading.Lock()

    def take(self, frame: Frame) -> None:
        with self._lock:
            if self._merges:
                self._held.append((time.monotonic(), frame))
            else:
                self._send(frame)

    def release(self, is_last: bool = False) -> None:
        """Sends the frames that no other can still precede. It must be called often."""
        ripe_at = math.inf if is_last else time.monotonic() - MOST_LAG_SECONDS
        with self._lock:
            until = max(
                (each.seconds for at, each in self._held if at <= ripe_at), default=-math.inf
            )
            ripe = [each for _, each in self._held if each.seconds <= until]
            self._held = [(at, each) for at, each in self._held if each.seconds > until]
            for frame in sorted(ripe, key=lambda each: each.seconds):
                self._send(frame)

    def has_heard(self) -> bool:
        return bool(self.frames or self._held)

    def status(self) -> str:
        lost = [f", {each.lost} lost on {each.name}" for each in self._outlets if each.lost]
        return f"{self.frames} frames, {self.repaired} repaired{''.join(lost)}"

    def _send(self, frame: Frame) -> None:
        for each in self._latest:
            is_copy = each.content == frame.content and each.channel != frame.channel
            if is_copy and abs(each.seconds - frame.seconds) < 1:
                return
        self._latest.append(frame)
        self.frames += 1
        self.repaired += frame.corrected > 0
        for outlet in self._outlets:
            outlet.send(frame)
