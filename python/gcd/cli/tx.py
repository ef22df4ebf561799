# SPDX-License-Identifier: GPL-3.0-or-later
import argparse
import math
import os
import sys
import time
from pathlib import Path
from typing import Any, BinaryIO, Callable, NamedTuple, Optional

import numpy as np
from gnuradio import blocks, gr

from .. import code
from .._internal.files import replacing
from .._internal.network import LOOPBACK
from .._internal.python_block import WORK_DONE, KeptAlive
from .._internal.sources import names, tuning
from .._internal.text import in_units
from ..link import burst_transmitter, file_sender, packet_sender
from ..link.frames import frame_bytes
from ..link.impairments import impairments
from ..link.radios import radiating
from . import arguments as shared
from . import datagrams, far_end, signal_flags
from .running import run_flowgraph, say, warn

RECEIVER_PATIENCE = 3  # seconds
SOCKET_LINGER = 0.5  # seconds, for the last samples to leave its buffer
QUEUE_BYTES = 1 << 20
MOST_IDLE_FRAMES = 4  # that can wait when a sender of datagrams ends


def _span(text: str) -> tuple[float, float]:
    start, _, seconds = text.partition(":")
    if not seconds or min(shared.number(start), shared.number(seconds)) < 0:
        raise argparse.ArgumentTypeError(f"{text!r} must be two times, such as 30:1")
    return shared.number(start), shared.number(seconds)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    content = parser.add_mutually_exclusive_group(required=True)
    content.add_argument(
        "file", nargs="?", type=Path, help="the file to send, or - for standard input"
    )
    content.add_argument("--text", help="a text to send")
    content.add_argument(
        "--udp", type=datagrams.address, metavar="PORT", help="send what comes here, until Ctrl-C"
    )
    far_end.add_arguments(parser, "a file of complex float32 samples")
    parser.add_argument("--repeat", type=shared.count, help="times to send it; 0 is until Ctrl-C")
    parser.add_argument(
        "--bind", metavar="ADDRESS", help=f"to take datagrams on (default: {LOOPBACK})"
    )
    parser.add_argument(
        "--queue",
        type=shared.positive,
        metavar="BYTES",
        help="of datagrams that may wait; further ones are dropped (default: 1 MiB)",
    )
    group = parser.add_argument_group("a simulated channel, for trying the link out")
    group.add_argument("--esn0", type=shared.number, help="add noise for this Es/N0 in dB")
    group.add_argument("--frequency-offset", type=shared.with_prefix, default=0.0, help="Hz")
    group.add_argument("--clock-ppm", type=shared.number, default=0.0, help="sample clock error")
    group.add_argument("--scale", type=shared.number, default=1.0, help="multiply signal and noise")
    group.add_argument(
        "--outage",
        type=_span,
        default=(0, 0),
        metavar="AT:FOR",
        help="lose the signal after so many seconds of it, for so many",
    )


class _Content(NamedTuple):
    """A file's frames, or datagrams."""

    sender: Any
    name: str
    run: Callable[[gr.top_block, Callable[[], bool]], None]


class _sample_writer(KeptAlive, gr.sync_block):
    """GNU Radio's file sink only logs that the disk is full."""

    def __init__(self, file: BinaryIO) -> None:
        super().__init__("sample_writer", [np.complex64], None)
        self._file = file
        self.error: Optional[OSError] = None

    def work(self, input_items: Any, output_items: Any) -> int:
        try:
            self._file.write(input_items[0])
        except OSError as error:
            self.error = error
            return WORK_DONE
        return len(input_items[0])


def _stall_of(sink: Any, seconds: float, counts_from_start: bool) -> Callable[[], bool]:
    """Tells whether a running block has taken no sample for so long."""
    taken, taken_at = 0, time.monotonic()

    def has_stalled() -> bool:
        nonlocal taken, taken_at
        if sink.nitems_read(0) > taken:
            taken, taken_at = sink.nitems_read(0), time.monotonic()
        return (counts_from_start or taken > 0) and time.monotonic() - taken_at > seconds

    return has_stalled


def _send_to_radio(
    content: _Content, chain: list[Any], arguments: argparse.Namespace, rate: float
) -> None:
    radio = signal_flags.open_radio("sink", arguments, arguments.frequency, rate)
    graph = gr.top_block()
    graph.connect(content.sender, *chain, *radiating(radio, rate))
    say(f"sending {content.name} on {in_units(arguments.frequency, 'Hz')}, gain {radio.gain}")
    content.run(graph, lambda: bool(radio.failure()))


def _send_to_file(content: _Content, chain: list[Any], path: Path) -> None:
    if names.read(path).format not in (None, "cf32") or path.suffix.lower() == ".wav":
        raise ValueError(f"{str(path)!r} names another format, but tx writes raw floats; use .cf32")
    with replacing(path) as file:
        graph, writer = gr.top_block(), _sample_writer(file)
        graph.connect(content.sender, *chain, writer)
        say(f"sending {content.name}")
        content.run(graph, lambda: False)
        if writer.error:
            raise writer.error


def _send_to_socket(
    content: _Content, chain: list[Any], arguments: argparse.Namespace, rate: float
) -> None:
    # With a short queue, little is still unsent when the flowgraph ends.
    graph, socket = gr.top_block(), far_end.socket(arguments.zmq, "push_sink", 1)
    # A socket has no clock, and datagrams are to meet the link as it would be on the air.
    clock = [blocks.throttle(gr.sizeof_gr_complex, rate)] if arguments.udp else []
    graph.connect(content.sender, chain[0], *clock, *chain[1:], socket)
    say(f"sending {content.name}, once a receiver connects to port {arguments.zmq}")
    if arguments.udp:
        has_no_receiver = _stall_of(socket, 0.5, counts_from_start=True)

        def keep_time() -> bool:
            if has_no_receiver():  # or the throttle would catch up on that time later
                clock[0].set_sample_rate(rate)
            return False

        content.run(graph, keep_time)
        return time.sleep(SOCKET_LINGER)
    if arguments.repeat == 0:
        return run_flowgraph(graph)
    # A receiver leaves once it has the file, and ZeroMQ would wait for another.
    receiver_has_left = _stall_of(socket, RECEIVER_PATIENCE, counts_from_start=False)
    run_flowgraph(graph, receiver_has_left)
    if not receiver_has_left():
        time.sleep(SOCKET_LINGER)
    elif chain[0].nitems_read(0) < content.sender.frame_count * frame_bytes(code(arguments.code)):
        raise ValueError("the receiver left before the whole file was sent")
    else:
        say("the receiver has left")


def _file(arguments: argparse.Namespace) -> _Content:
    for name in ("bind", "queue"):
        if vars(arguments)[name] is not None:
            raise ValueError(f"--{name} needs --udp")
    source = arguments.file
    if arguments.text is not None or str(source) == "-":
        source = sys.stdin.buffer.read() if arguments.text is None else os.fsencode(arguments.text)
    if arguments.iq_file and arguments.repeat == 0 and not arguments.iq_file.is_fifo():
        raise ValueError("--repeat 0 would fill the disk; give a count for an IQ file")
    sender = file_sender(
        source, arguments.code, 1 if arguments.repeat is None else arguments.repeat
    )
    return _Content(sender, f"{sender.frame_count} frames", run_flowgraph)


def _datagrams(arguments: argparse.Namespace) -> _Content:
    if arguments.repeat is not None:
        raise ValueError("--repeat is for a file or a text, and not for --udp")
    queue = math.ceil(min(arguments.queue or QUEUE_BYTES, 1 << 40))
    # A radio is silent in pauses. A socket gets idle fill, so that its time goes on.
    sender = packet_sender(arguments.code, idle=bool(arguments.zmq), queue_bytes=queue)
    host, port = arguments.udp
    intake = datagrams.Intake(host if arguments.bind is None else arguments.bind, port, sender)
    return _Content(sender, f"the datagrams for {intake.name}", intake.run)


def run(arguments: argparse.Namespace) -> None:
    far_end.check(arguments)
    rate, (outage_at, outage_for) = arguments.rate or far_end.USUAL_RATE, arguments.outage
    chain = [
        burst_transmitter(arguments.code, arguments.modulation),
        *impairments(
            arguments.esn0,
            arguments.frequency_offset / rate,
            arguments.clock_ppm,
            arguments.scale,
            outage=range(round(outage_at * rate), round((outage_at + outage_for) * rate)),
        ),
    ]
    if arguments.ppm and not arguments.device:  # for the radio that will play these samples
        speed = tuning.speed_of(arguments.ppm)
        chain += tuning.from_link(rate, arguments.frequency * (1 / speed - 1), speed, rate)
    content = (_datagrams if arguments.udp else _file)(arguments)
    if arguments.device:
        _send_to_radio(content, chain, arguments, rate)
    elif arguments.iq_file:
        _send_to_file(content, chain, arguments.iq_file)
    else:
        _send_to_socket(content, chain, arguments, rate)
    if arguments.udp:
        unsent = content.sender.nitems_written(0) - chain[0].nitems_read(0)
        if unsent > MOST_IDLE_FRAMES * frame_bytes(code(arguments.code)):
            warn(f"the last {unsent} bytes of those sent had not yet left")
