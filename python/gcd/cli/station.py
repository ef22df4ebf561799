# SPDX-License-Identifier: GPL-3.0-or-later
"""A running gr_gcd listen: what it shows on the way, and how it ends."""
import threading
import time
from contextlib import suppress

from gnuradio import gr

from .._internal.sources import Input
from .._internal.sources.excerpt import Excerpt
from .._internal.sources.meter import Levels
from .._internal.text import in_units
from ..listen.blocks import FLUSH_SECONDS, frame_collector
from ..listen.causes import Cause, likely_cause
from ..listen.dispatcher import Dispatcher
from ..listen.mistuning import Mistuning
from ..listen.outlets import Outlet, StreamOutlet
from ..listen.protocols import PROTOCOLS, Settings
from .running import StatusLine, run_flowgraph, say, warn

# All in seconds.
STATUS_PAUSE, LONGEST_STATUS_PAUSE = 10, 600  # in a log, which a service fills for months
FIRST_INQUIRY = 15  # into why a live input gives no frames; the pause then doubles
TIME_FOR_TRIALS, TIME_FOR_LIVE_TRIALS = 30, 5  # a service that is stopped must not linger


class Station:
    def __init__(
        self,
        graph: gr.top_block,
        heard: Input,
        protocol: str,
        settings: Settings,
        ppm: float,
        outlets: list[Outlet],
    ) -> None:
        self._graph, self._input, self._watch, self._outlets = graph, heard, heard.watch, outlets
        self._protocol, self._settings = protocol, settings
        receivers = PROTOCOLS[protocol].build(graph, heard.signal, settings)
        self._baud = receivers[0].baud
        self._mistuning = Mistuning(settings.frequency, ppm, self._baud)
        self._dispatcher = Dispatcher(outlets, len(receivers))
        for each in receivers:
            # One each, as a block ends with the first of its senders.
            collector = frame_collector(
                self._dispatcher.take, each.item_rate, each.channels, self._mistuning.note
            )
            graph.msg_connect(each.block, "out", collector, "in")
        self._watch.excerpt = Excerpt(heard.signal.rate, self._watch.is_complex)
        self._shown_levels = Levels()
        self._inquiry_after = float(FIRST_INQUIRY if heard.is_live() else threading.TIMEOUT_MAX)
        self._started_at = time.monotonic()

    def assumptions(self) -> str:
        frequency = self._settings.frequency if self._watch.is_complex else None
        words = [self._protocol]
        words += [f"on {in_units(frequency, 'Hz')}"] if frequency else []
        words += [f"at {self._baud:g} baud"] if self._baud else []
        return f"{' '.join(words)}, from {self._input.description}"

    def run(self) -> None:
        """Until the input ends, or SIGTERM or Ctrl-C comes. The last frames then go out."""
        streams = [each for each in self._outlets if isinstance(each, StreamOutlet)]
        status = StatusLine(
            self._status,
            STATUS_PAUSE,
            in_place=not any(each.is_terminal for each in streams),  # it would run into frames
            longest=LONGEST_STATUS_PAUSE if self._input.is_live() else 0,
        )

        def is_done() -> bool:
            self._dispatcher.release()
            self._inquire()
            status.update()
            is_cut_off = self._input.is_live() and bool(self._watch.error)
            return is_cut_off or all(each.is_closed_for_good() for each in self._outlets)

        self._started_at, is_in_haste = time.monotonic(), True
        with suppress(KeyboardInterrupt):
            run_flowgraph(self._graph, is_done, self._watch.end)
            is_in_haste = self._input.is_live()
        self._dispatcher.release(is_last=True)
        with suppress(KeyboardInterrupt):
            for outlet in self._outlets:
                waits = outlet in streams and not is_in_haste  # a pager may take its time
                outlet.flush(threading.TIMEOUT_MAX if waits else FLUSH_SECONDS)

    def report(self) -> None:
        """Once the outlets are closed. Raises whatever went wrong on the way."""
        seconds = self._watch.items / self._input.signal.rate
        if self._watch.items:
            say(f"read {seconds:.1f} s, {self._watch.meter.total}")
            say(self._count())
        if self._watch.error:
            raise ValueError(self._watch.error)
        if self._watch.items and not self._dispatcher.has_heard():
            say(f"nothing was heard: {self._cause().text}")
        failed = [each for each in self._outlets if isinstance(each, StreamOutlet) and each.lost]
        for outlet in failed:
            if not outlet.is_closed_for_good():
                reason = outlet.error.strerror if outlet.error else "its reader was too slow"
                raise ValueError(f"{outlet.lost} frames were lost on {outlet.name}: {reason}")
        if failed:
            raise BrokenPipeError

    def _count(self) -> str:
        return self._dispatcher.status() + self._mistuning.status()

    def _status(self) -> str:
        total, share = self._watch.meter.total, self._input.progress()
        # A file's reader waits for the receiver, so it may have read next to nothing meanwhile.
        levels = total.since(self._shown_levels) if self._input.is_live() else total
        self._shown_levels = total
        return f"{'' if share is None else f'{share:.0%} read; '}{self._count()}; {levels}"

    def _cause(self) -> Cause:
        deadline = time.monotonic() + (
            TIME_FOR_LIVE_TRIALS if self._input.is_live() else TIME_FOR_TRIALS
        )

        def is_out_of_time() -> bool:
            return time.monotonic() > deadline or bool(self._watch.error)

        return likely_cause(self._input, PROTOCOLS[self._protocol], self._settings, is_out_of_time)

    def _inquire(self) -> None:
        """Says once what keeps a live input from giving frames. A quiet channel is no fault."""
        if self._dispatcher.has_heard():
            self._watch.excerpt = None
        elif self._watch.items and time.monotonic() - self._started_at > self._inquiry_after:
            self._inquiry_after = 2 * (time.monotonic() - self._started_at)
            cause = self._cause()
            if cause.is_fault and not self._dispatcher.has_heard():
                warn(f"nothing is heard: {cause.text}")
                self._inquiry_after = threading.TIMEOUT_MAX
