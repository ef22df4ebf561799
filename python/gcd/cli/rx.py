# SPDX-License-Identifier: GPL-3.0-or-later
import argparse
import math
import os
import time
from contextlib import suppress
from pathlib import Path
from typing import Callable, Optional

from gnuradio import gr

from .._internal import sources
from .._internal.files import STANDARD_ERROR, check_writable, write_whole
from .._internal.sources import tuning
from .._internal.text import harmless, in_units
from ..link import burst_receiver, file_receiver, packet_receiver
from ..monitor import link_monitor
from . import arguments as shared
from . import datagrams, far_end, signal_flags
from .running import StatusLine, run_flowgraph, say, take_standard_output

PATIENCE = 10  # seconds without a frame, once one has come


def add_arguments(parser: argparse.ArgumentParser) -> None:
    content = parser.add_mutually_exclusive_group()
    content.add_argument(
        "-o", "--output", type=Path, help="where to write the file (default: standard output)"
    )
    content.add_argument(
        "--udp",
        type=datagrams.address,
        metavar="HOST:PORT",
        help="pass the datagrams of tx --udp on to here, until Ctrl-C",
    )
    far_end.add_arguments(parser, "raw samples, SigMF, or a stereo WAV; - is standard input")
    signal_flags.add_recording_flags(parser)
    parser.add_argument(
        "--file-rate",
        type=shared.positive,
        metavar="HZ",
        help="an IQ file's samples per second, if it does not tell and they are not the link's",
    )
    parser.add_argument(
        "--timeout",
        type=shared.number,
        help="give up after this many seconds without a frame (default: wait for "
        f"the first frame, then {PATIENCE}; with --udp, never)",
    )
    shared.add_decoder_options(parser)


def _input(graph: gr.top_block, arguments: argparse.Namespace) -> sources.Input:
    rate, watch = arguments.rate or far_end.USUAL_RATE, signal_flags.watch_of(arguments)
    if arguments.center and not arguments.frequency:
        raise ValueError("--center needs the signal's --frequency, such as 433.92M")
    if arguments.iq_file:
        return signal_flags.iq_file(arguments, arguments.file_rate, sources.Layout("cf32", rate))
    for name in ("format", "center", "file_rate"):
        if vars(arguments)[name]:
            raise ValueError(f"{shared.flag_of(name)} needs --iq-file")
    if arguments.device:
        radio = signal_flags.open_radio("source", arguments, arguments.frequency, rate)
        return sources.from_radio(graph, radio, watch)
    socket = far_end.socket(arguments.zmq, "pull_source", 1000)
    samples = sources.Samples(socket, rate, None, tuning.speed_of(arguments.ppm or 0))
    return sources.from_block(graph, samples, f"port {arguments.zmq}", watch)


def _connect(
    graph: gr.top_block, heard: sources.Input, arguments: argparse.Namespace, end: burst_receiver
) -> float:
    """Returns the link's rate. A recording below the usual one must be at the link's own."""
    samples = heard.signal
    assert isinstance(samples, sources.Samples)
    rate: float = arguments.rate or min(samples.rate, far_end.USUAL_RATE)
    offset = samples.offset_of(arguments.frequency)
    if abs(offset) + tuning.HALF_WIDTH * rate > samples.rate / 2:
        raise ValueError(
            f"{heard.description}, does not hold a link of {in_units(rate, 'S/s')} that is "
            f"{in_units(offset, 'Hz')} from its center; check --rate, --center and --frequency"
        )
    graph.connect(samples.block, *tuning.to_link(samples.rate, offset, samples.speed, rate), end)
    return rate


class _Reception:
    """The flowgraph as far as the frames."""

    def __init__(self, arguments: argparse.Namespace) -> None:
        self.receiver = burst_receiver(
            arguments.code, arguments.modulation, **shared.decoder_options(arguments)
        )
        self.graph, self._timeout = gr.top_block(), arguments.timeout
        self.heard = _input(self.graph, arguments)
        self.rate = _connect(self.graph, self.heard, arguments, self.receiver)
        if arguments.device:
            say(f"receiving from {self.heard.description}")

    def run(
        self, status: StatusLine, patience: Optional[float], is_done: Callable[[], bool]
    ) -> None:
        """`patience` stands in for --timeout once a frame has come."""
        frames, frame_at = 0, time.monotonic()

        def poll() -> bool:
            nonlocal frames, frame_at
            if self.heard.is_live():
                status.update()
            if (count := self.receiver.status().frames) > frames:
                frames, frame_at = count, time.monotonic()
            limit = patience if self._timeout is None and frames else self._timeout
            is_late = limit is not None and time.monotonic() - frame_at > limit
            return is_done() or is_late or bool(self.heard.watch.error)

        with suppress(KeyboardInterrupt):  # the way to stop; what has arrived still counts
            run_flowgraph(self.graph, poll, self.heard.watch.end)

    def failure(self, text: str) -> ValueError:
        """With the likely cause."""
        heard = self.heard
        cause = heard.watch.error
        if not cause and heard.watch.items and not self.receiver.status().bursts:
            assumed = f"it looked for a link of {in_units(self.rate, 'S/s')} in {heard.description}"
            cause = heard.misreading() or heard.overload() or assumed
        return ValueError(f"{text}; {cause}" if cause else text)


def _receive_datagrams(arguments: argparse.Namespace) -> None:
    sink, reception = datagrams.datagram_sink(*arguments.udp), _Reception(arguments)
    # A terminal has a line that is rewritten. A log gets the monitor's own lines.
    is_terminal = os.isatty(STANDARD_ERROR)
    packets, monitor = packet_receiver(arguments.code), link_monitor(reception.rate, is_terminal)
    reception.graph.msg_connect(reception.receiver, "out", packets, "in")
    reception.graph.msg_connect(packets, "out", sink, "in")
    for block in (reception.receiver, packets):
        reception.graph.msg_connect(block, "status", monitor, "status")
    reception.run(StatusLine(monitor.describe, math.inf), None, lambda: False)
    refused = f", {sink.refused} refused by {sink.destination}" if sink.refused else ""
    counts = f"datagrams: {packets.delivered_count()} arrived, {packets.lost_count()} lost{refused}"
    if reception.heard.watch.error or not reception.receiver.status().frames:
        raise reception.failure(counts)
    say(counts)


def _receive_file(arguments: argparse.Namespace, standard_output: int) -> None:
    reception, collector = _Reception(arguments), file_receiver(quiet=True)
    reception.graph.msg_connect(reception.receiver, "out", collector, "in")
    reception.run(
        StatusLine(lambda: reception.receiver.describe(reception.rate), 1),
        None if arguments.iq_file else PATIENCE,
        lambda: collector.content is not None,
    )
    content = collector.content
    if content is None and reception.heard.watch.error and not reception.receiver.status().frames:
        raise reception.failure("nothing was written")
    if content is None:
        raise reception.failure(f"no whole file, so nothing was written: {collector.report()}")
    if arguments.output:
        write_whole(arguments.output, content)
    else:
        with open(standard_output, "wb") as file:
            file.write(_for_terminal(content) if file.isatty() else content)
    say(f"received {len(content)} bytes: {collector.report()}")


def run(arguments: argparse.Namespace) -> None:
    far_end.check(arguments)
    if arguments.output:
        check_writable(arguments.output)
    standard_output = take_standard_output()
    signal_flags.protect_recording(arguments.iq_file, [standard_output, arguments.output])
    if arguments.udp:
        _receive_datagrams(arguments)
    else:
        _receive_file(arguments, standard_output)


def _for_terminal(content: bytes) -> bytes:
    """Anyone may have sent it. The line is ended, or the next message would replace it."""
    return harmless(content.decode(errors="surrogateescape")).removesuffix("\n").encode() + b"\n"
