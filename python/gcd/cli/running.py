# SPDX-License-Identifier: GPL-3.0-or-later
"""Running a flowgraph from the shell."""
import signal
import threading
from typing import Any, Callable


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
