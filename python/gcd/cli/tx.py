# SPDX-License-Identifier: GPL-3.0-or-later
import argparse
import os
import sys
import time
from pathlib import Path

from gnuradio import gr

from ..link import burst_transmitter, file_sender
from ..link.impairments import impairments
from . import arguments as shared
from . import far_end
from .running import run_flowgraph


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
        far_end.sink(arguments),
    ]
    graph = gr.top_block()
    graph.connect(*chain)
    waits = f", once a receiver connects to port {arguments.zmq}" if arguments.zmq else ""
    print(f"sending {sender.frame_count} frames{waits}", file=sys.stderr, flush=True)
    run_flowgraph(graph)
    if arguments.iq_file:
        chain[-1].close()
    else:
        time.sleep(0.5)  # the last samples are still in the socket's or the radio's buffer
