# SPDX-License-Identifier: GPL-3.0-or-later
"""What the status ports of a link's blocks say, taken together."""
import math
import threading
import time
from collections import deque
from typing import Any, NamedTuple, Optional

import pmt
from gnuradio import gr

from .._internal.python_block import KeptAlive

STATUS = pmt.intern("status")
SECONDS_KEPT = 30
MOST_KEPT = 4000  # reports; blocks send four a second each
THROUGHPUT_SECONDS = 0.9  # four reports back, whichever way they jitter
SILENT_SECONDS = 0.4  # after which no block is still reporting
# Between lines of the log, if the lock or a loss has changed, and if not.
NEWS_SECONDS, ROUTINE_SECONDS = 1, 10
KEYS = {
    name: pmt.intern(name)
    for name in "locked level es_n0 frequency_offset frames failed_frames missed_frames "
    "lost_frames delivered_packets delivered_bytes lost_packets".split()
}


class LinkStatus(NamedTuple):
    """What no block has reported is None."""

    time: float = 0.0  # by time.monotonic()
    locked: Optional[bool] = None
    level: Optional[float] = None  # dBFS
    es_n0: Optional[float] = None  # dB, while locked
    frequency_offset: Optional[float] = None  # cycles per sample, likewise
    frames: Optional[int] = None  # that were ok
    lost_frames: Optional[int] = None
    packets: Optional[int] = None
    lost_packets: Optional[int] = None
    frames_per_second: Optional[float] = None
    bits_per_second: Optional[float] = None  # of packets

    def describe(self, rate: Optional[float] = None) -> str:
        """One line. With the `rate` in samples a second, the offset is in kHz."""
        parts = []
        if self.locked is not None:
            parts.append("locked" if self.locked else "NO LOCK")
        if self.es_n0 is not None:
            parts.append(f"Es/N0 {self.es_n0:.1f} dB")
        if self.frequency_offset is not None:
            scale, unit = offset_unit(rate)
            parts.append(f"{scale * self.frequency_offset:+.2f} {unit}")
        if self.bits_per_second is not None:
            parts.append(f"{self.bits_per_second / 1e3:.1f} kbit/s")
        elif self.frames_per_second is not None:
            parts.append(f"{self.frames_per_second:.0f} frames/s")
        if self.packets is not None:
            parts.append(f"packets {self.packets} ({self.lost_packets} lost)")
        if self.frames is not None:
            parts.append(f"frames {self.frames} ({self.lost_frames} lost)")
        if self.level is not None:
            parts.append(f"level {self.level:.1f} dBFS")
        return "  ".join(parts) or "no status yet"


def offset_unit(rate: Optional[float]) -> tuple[float, str]:
    """The factor from cycles per sample, and the name of the result."""
    return (rate / 1e3, "kHz") if rate else (100, "% of the rate")


class _Pace:
    """How fast a count has lately grown."""

    def __init__(self) -> None:
        self._counts: deque[tuple[float, float]] = deque(maxlen=MOST_KEPT)
        self.per_second: Optional[float] = None

    def add(self, now: float, count: float) -> None:
        self._counts.append((now, count))
        while len(self._counts) > 1 and now - self._counts[1][0] > THROUGHPUT_SECONDS:
            self._counts.popleft()
        then, earlier = self._counts[0]
        # Over a shorter time, the jitter between the blocks' reports would rule.
        self.per_second = max(count - earlier, 0) / max(now - then, THROUGHPUT_SECONDS)


def _numbers_in(message: Any) -> dict[str, float]:
    numbers = {}
    for name, key in KEYS.items():
        value = pmt.dict_ref(message, key, pmt.PMT_NIL)
        if (
            pmt.is_bool(value)
            or pmt.is_integer(value)
            or pmt.is_uint64(value)
            or pmt.is_real(value)
        ):
            numbers[name] = pmt.to_python(value)
    return numbers


class link_monitor(KeptAlive, gr.basic_block):
    """Takes the port "status" of any of one link's receiving blocks, on a port of that name.

    It logs their status as a line, unless it is `quiet` or has a window. `rate` is the
    receiver's samples a second, for the frequency offset.
    """

    def __init__(self, rate: Optional[float] = None, quiet: bool = False) -> None:
        self.set_rate(rate)
        super().__init__("link_monitor", None, None)
        self._quiet = quiet
        self._reported: dict[str, Any] = {}
        self._frame_pace, self._bit_pace = _Pace(), _Pace()
        self._history = deque([LinkStatus(time.monotonic())], MOST_KEPT)
        self._logged = self._history[0]
        self._lock = threading.Lock()
        self._log = gr.logger("link_monitor")
        self._window: Any = None
        self.message_port_register_in(STATUS)
        self.set_msg_handler(STATUS, self._receive)

    def set_rate(self, rate: Optional[float]) -> None:
        """0, like None, is unknown."""
        if rate and not 0 < rate < math.inf:
            raise ValueError(f"the rate is {rate:g} but must be above 0")
        self.rate = rate

    def status(self) -> LinkStatus:
        """From any thread, as are history() and describe()."""
        with self._lock:
            return self._history[-1]

    def history(self) -> list[LinkStatus]:
        """The status after each report of the last half minute."""
        with self._lock:
            return list(self._history)

    def describe(self) -> str:
        return self.status().describe(self.rate)

    def qwidget(self) -> Any:
        """Its window, which needs Qt."""
        from .link_window import LinkWindow

        self._window = self._window or LinkWindow(self)
        return self._window.widget

    def stop(self) -> bool:
        """The first block to end also ends this one, so it listens on until all are silent."""
        heard_at = time.monotonic()
        while time.monotonic() - heard_at < SILENT_SECONDS:
            time.sleep(0.01)
            for message in self.waiting_at(STATUS):
                self._receive(message)
                heard_at = time.monotonic()
        self._log_line(self.status())
        return True

    def _receive(self, message: Any) -> None:
        try:
            numbers = _numbers_in(message)
        except (TypeError, ValueError, RuntimeError):  # it is no dictionary
            return
        status = self._add(numbers, time.monotonic())
        with self._lock:
            self._history.append(status)
            while status.time - self._history[0].time > SECONDS_KEPT:
                self._history.popleft()
        last = self._logged
        is_news = any(
            getattr(status, name) != getattr(last, name)
            for name in ("locked", "lost_frames", "lost_packets")
        )
        if status.time - last.time > (NEWS_SECONDS if is_news else ROUTINE_SECONDS):
            self._log_line(status)

    def _log_line(self, status: LinkStatus) -> None:
        if not (self._quiet or self._window or status is self._logged):
            self._log.info(status.describe(self.rate))
        self._logged = status

    def _add(self, numbers: dict[str, float], now: float) -> LinkStatus:
        known = self._reported
        # Frame sync counts frames too, but only a decoder knows which are ok.
        if "frames" in numbers and "failed_frames" not in numbers and "failed_frames" in known:
            del numbers["frames"]
        for name, value in numbers.items():
            if abs(value) < 2**64:  # which NaN is not
                known[name] = value
            else:
                known.pop(name, None)
        failed = known.get("failed_frames", 0)
        frames = int(known["frames"] - failed) if "frames" in known else None
        if "frames" in numbers and frames is not None:
            self._frame_pace.add(now, frames)
        if "delivered_bytes" in numbers:
            self._bit_pace.add(now, 8 * known.get("delivered_bytes", 0))
        # To frame sync a sender's pause looks like a loss. A packet receiver knows better.
        lost_frames = max(known.get("lost_frames", known.get("missed_frames", 0) + failed), failed)
        locked = bool(known["locked"]) if "locked" in known else None
        signal = {} if locked is False else known  # what is left without a lock is stale
        return LinkStatus(
            time=now,
            locked=locked,
            level=known.get("level"),
            es_n0=signal.get("es_n0"),
            frequency_offset=signal.get("frequency_offset"),
            frames=frames,
            lost_frames=int(lost_frames),
            packets=known.get("delivered_packets"),
            lost_packets=known.get("lost_packets"),
            frames_per_second=self._frame_pace.per_second,
            bits_per_second=self._bit_pace.per_second,
        )
