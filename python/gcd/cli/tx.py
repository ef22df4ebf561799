# SPDX-License-Identifier: GPL-3.0-or-later
import argparse
import os
import sys
import time
from pathlib import Path
from typing import Any

from gnuradio import gr

from .. import code
from ..link import burst_transmitter, file_sender
from ..link.frames import frame_bytes
from ..link.impairments import impairments
from . import arguments as shared
from . import far_end
from .running import run_flowgraph

PATIENCE = 3  # seconds


def add_arguments(parser: argparse.ArgumentParser) -> None:
    content = parser.add_mutually_exclusive_group(required=True)
    content.add_argument(
        "file", nargs="?", type=Path, help="the file to send, or - for standard input"
    )
    content.add_argument("--text", help="a text to send")
    far_end.add_arguments(parser)
    parser.add_argument(
        "--repeat", type=shared.count, default=1, help="times to send it; 0 is until Ctrl-C"
    )
    group = parser.add_argument_group("a simulated channel, for trying the link out")
    group.add_argument("--esn0", type=shared.number, help="add noise for this Es/N0 in dB")
    group.add_argument("--frequency-offset", type=shared.number, default=0.0, help="Hz")
    group.add_argument("--clock-ppm", type=shared.number, default=0.0, help="sample clock error")
    group.add_argument("--scale", type=shared.number, default=1.0, help="multiply signal and noise")


def _send_to_socket(graph: Any, socket: Any, transmitter: Any, round_bytes: int) -> None:
    """A receiver leaves once it has the file, and ZeroMQ would wait for another."""
    sent, sent_at = 0, time.monotonic()

    def receiver_has_left() -> bool:
        nonlocal sent, sent_at
        if socket.nitems_read(0) > sent:
            sent, sent_at = socket.nitems_read(0), time.monotonic()
        return sent > 0 and time.monotonic() - sent_at > PATIENCE

    run_flowgraph(graph, receiver_has_left)
    if not receiver_has_left():
        time.sleep(0.5)  # the last samples are still in the socket's buffer
    elif transmitter.nitems_read(0) < round_bytes:
        raise ValueError("the receiver left before the whole file was sent")
    else:
        print("the receiver has left", file=sys.stderr)


def run(arguments: argparse.Namespace) -> None:
    far_end.check_rate(arguments)
    source = arguments.file
    if arguments.text is not None or str(source) == "-":
        source = sys.stdin.buffer.read() if arguments.text is None else os.fsencode(arguments.text)
    if arguments.iq_file and arguments.repeat == 0 and not arguments.iq_file.is_fifo():
        raise ValueError("--repeat 0 would fill the disk; give a count for an IQ file")
    sender = file_sender(source, arguments.code, arguments.repeat)
    chain = [
        sender,
        burst_transmitter(arguments.code, arguments.modulation),
        *impairments(
            arguments.esn0,
            arguments.frequency_offset / arguments.rate,
            arguments.clock_ppm,
            arguments.scale,
        ),
        *far_end.crystal_correction(arguments, is_sent=True),
        far_end.sink(arguments),
    ]
    graph = gr.top_block()
    graph.connect(*chain)
    waits = f", once a receiver connects to port {arguments.zmq}" if arguments.zmq else ""
    print(f"sending {sender.frame_count} frames{waits}", file=sys.stderr, flush=True)
    if arguments.zmq and arguments.repeat:
        _send_to_socket(
            graph, chain[-1], chain[1], sender.frame_count * frame_bytes(code(arguments.code))
        )
    else:
        run_flowgraph(graph)
    if arguments.iq_file:
        chain[-1].close()
