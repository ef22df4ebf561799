# SPDX-License-Identifier: GPL-3.0-or-later
"""Running a flowgraph from the shell, or as a service."""
import os
import signal
import threading
import time
from contextlib import suppress
from typing import Any, Callable, Optional

from .._internal.files import STANDARD_ERROR, STANDARD_OUTPUT
from .._internal.text import harmless

STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM)
# In seconds. With a radio's patience, they stay below the 10 s in which its loss is reported.
TIME_TO_DRAIN, TIME_TO_STOP = 2, 1
WAITER = "flowgraph"  # the thread that waits for one


def take_standard_output() -> int:
    """Its descriptor, for results alone: GNU Radio and drivers would log to it."""
    descriptor = os.dup(STANDARD_OUTPUT)
    os.dup2(STANDARD_ERROR, STANDARD_OUTPUT)
    return descriptor


def _write_error(text: str) -> None:
    with suppress(OSError):  # a log that is full or closed must not stop a station
        os.write(STANDARD_ERROR, text.encode())


def say(text: str) -> None:
    """One line on standard error. On a terminal, it takes the place of a status line."""
    line = harmless(" ".join(text.splitlines()))
    _write_error(f"\r\x1b[K{line}\n" if os.isatty(STANDARD_ERROR) else f"{line}\n")


def warn(text: str) -> None:
    say(f"gr_gcd: warning: {text}")


class StatusLine:
    """Rewritten in place on a terminal, and otherwise logged every `seconds`.

    With `longest`, the pause between logged lines doubles until it is that long.
    """

    def __init__(
        self, text: Callable[[], str], seconds: float, in_place: bool = True, longest: float = 0
    ) -> None:
        self._text = text
        self._in_place = in_place and os.isatty(STANDARD_ERROR)
        self._seconds = 0.25 if self._in_place else seconds
        self._longest = self._seconds if self._in_place else max(longest, seconds)
        self._shown_at = time.monotonic()

    def update(self) -> None:
        if time.monotonic() - self._shown_at < self._seconds:
            return
        self._shown_at, self._seconds = time.monotonic(), min(2 * self._seconds, self._longest)
        if self._in_place:  # a line that wrapped could not be rewritten
            width = os.get_terminal_size(STANDARD_ERROR).columns or 80
            _write_error(f"\r\x1b[K{harmless(self._text())[: width - 1]}")
        else:
            say(self._text())


def run_flowgraph(
    graph: Any,
    is_done: Callable[[], bool] = lambda: False,
    end_input: Optional[Callable[[], None]] = None,
) -> None:
    """Runs until the flowgraph ends, `is_done` says so, or SIGTERM or Ctrl-C comes.

    Either signal is passed on as KeyboardInterrupt, but only afterwards: an exception amid the
    wait would let Python exit under threads that still run. Before the flowgraph is stopped,
    `end_input` gives it the chance to finish what it holds.
    """
    interrupts: list[int] = []
    waiter = threading.Thread(target=graph.wait, name=WAITER, daemon=True)
    usual = [
        signal.signal(each, lambda number, _: interrupts.append(number)) for each in STOP_SIGNALS
    ]
    try:
        graph.start()
        waiter.start()
        try:
            while waiter.is_alive() and not (interrupts or is_done()):
                waiter.join(0.05)
            if end_input:
                end_input()
                waiter.join(TIME_TO_DRAIN)
        finally:
            graph.stop()
            waiter.join(TIME_TO_STOP)
    finally:
        for each, handler in zip(STOP_SIGNALS, usual):
            signal.signal(each, handler)
    if interrupts:
        raise KeyboardInterrupt


def leave_if_stuck(status: int) -> None:
    """A driver whose radio is gone may block for good, and Python's own exit would wait for it."""
    if any(thread.name == WAITER for thread in threading.enumerate()):
        os._exit(status)
