# SPDX-License-Identifier: GPL-3.0-or-later
"""Running a flowgraph from the shell."""
import threading
from typing import Any, Callable


def run_flowgraph(graph: Any, is_done: Callable[[], bool] = lambda: False) -> None:
    """Runs until the flowgraph ends, `is_done` says so, or Ctrl-C, which is passed on."""
    graph.start()
    waiter = threading.Thread(target=graph.wait, daemon=True)
    waiter.start()
    try:
        while waiter.is_alive() and not is_done():
            waiter.join(0.05)
    finally:
        graph.stop()
        waiter.join()
