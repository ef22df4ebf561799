# SPDX-License-Identifier: GPL-3.0-or-later
"""Running a flowgraph from the shell."""
import os
import signal
import sys
import threading
import time
from typing import Any, Callable


def take_standard_output() -> int:
    """Its descriptor, for results alone: GNU Radio and drivers would log to it."""
    descriptor = os.dup(sys.stdout.fileno())
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    return descriptor


class StatusLine:
    """Rewritten in place on a terminal, and otherwise logged every `seconds`."""

    def __init__(self, text: Callable[[], str], seconds: float, in_place: bool = True) -> None:
        self._text = text
        self._in_place = in_place and sys.stderr.isatty()
        self._seconds = 0.25 if self._in_place else seconds
        self._shown_at = time.monotonic()
        self._is_open = False

    def update(self) -> None:
        if time.monotonic() - self._shown_at < self._seconds:
            return
        self._shown_at, text = time.monotonic(), self._text()
        sys.stderr.write(f"\r{text:78}" if self._in_place else f"{text}\n")
        sys.stderr.flush()
        self._is_open = self._in_place

    def close(self) -> None:
        if self._is_open:
            print(file=sys.stderr)


def run_flowgraph(graph: Any, is_done: Callable[[], bool] = lambda: False) -> None:
    """Runs until the flowgraph ends, `is_done` says so, or Ctrl-C, which is passed on.

    Ctrl-C only sets a flag: an exception amid the wait would let Python exit under threads
    that still run.
    """
    interrupts: list[int] = []
    ended = threading.Event()

    def wait() -> None:
        graph.wait()
        ended.set()

    usual = signal.signal(signal.SIGINT, lambda number, _: interrupts.append(number))
    try:
        graph.start()
        waiter = threading.Thread(target=wait, daemon=True)
        waiter.start()
        try:
            while not (ended.wait(0.05) or interrupts or is_done()):
                pass
        finally:
            graph.stop()
            # A pipe or a driver may block for good; Ctrl-C must still get the user out.
            while not ended.wait(2):
                if interrupts:
                    signal.signal(signal.SIGINT, signal.SIG_DFL)
                    signal.raise_signal(signal.SIGINT)
            waiter.join()
    finally:
        signal.signal(signal.SIGINT, usual)
    if interrupts:
        raise KeyboardInterrupt
