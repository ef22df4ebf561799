# SPDX-License-Identifier: GPL-3.0-or-later
"""From the receivers of one signal to all of its outlets."""
import threading
from collections import deque

from .formats import Frame
from .outlets import Outlet


class Dispatcher:
    """Sends frames to every outlet, and only once if two channels hold the same signal."""

    def __init__(self, outlets: list[Outlet], channels: int) -> None:
        self.frames = self.repaired = 0
        self._outlets = outlets
        self._latest: deque[Frame] = deque(maxlen=1000 if channels > 1 else 0)
        self._lock = threading.Lock()

    def send(self, frame: Frame) -> None:
        with self._lock:
            for each in self._latest:
                is_copy = each.content == frame.content and each.channel != frame.channel
                if is_copy and abs(each.seconds - frame.seconds) < 1:
                    return
            self._latest.append(frame)
            self.frames += 1
            self.repaired += frame.corrected > 0
            for outlet in self._outlets:
                outlet.send(frame)

    def status(self) -> str:
        lost = [f", {each.dropped} lost on {each.name}" for each in self._outlets if each.dropped]
        return f"{self.frames} frames, {self.repaired} repaired{''.join(lost)}"
