# SPDX-License-Identifier: GPL-3.0-or-later
import argparse
import os
import sys
import time
from pathlib import Path
from typing import Any, BinaryIO, Callable, Optional

import numpy as np
from gnuradio import gr

from .. import code
from .._internal.files import replacing
from .._internal.python_block import WORK_DONE, KeptAlive
from .._internal.sources import names, tuning
from .._internal.sources.radio import PATIENCE as RADIO_PATIENCE
from .._internal.text import in_units
from ..link import burst_transmitter, file_sender
from ..link.frames import frame_bytes
from ..link.impairments import impairments
from ..link.radios import radiating
from . import arguments as shared
from . import far_end, signal_flags
from .running import run_flowgraph, say

RECEIVER_PATIENCE = 3  # seconds


def add_arguments(parser: argparse.ArgumentParser) -> None:
    content = parser.add_mutually_exclusive_group(required=True)
    content.add_argument(
        "file", nargs="?", type=Path, help="the file to send, or - for standard input"
    )
    content.add_argument("--text", help="a text to send")
    far_end.add_arguments(parser, "a file of complex float32 samples")
    parser.add_argument(
        "--repeat", type=shared.count, default=1, help="times to send it; 0 is until Ctrl-C"
    )
    group = parser.add_argument_group("a simulated channel, for trying the link out")
    group.add_argument("--esn0", type=shared.number, help="add noise for this Es/N0 in dB")
    group.add_argument("--frequency-offset", type=shared.with_prefix, default=0.0, help="Hz")
    group.add_argument("--clock-ppm", type=shared.number, default=0.0, help="sample clock error")
    group.add_argument("--scale", type=shared.number, default=1.0, help="multiply signal and noise")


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


def _send_to_radio(chain: list[Any], arguments: argparse.Namespace, rate: float) -> None:
    radio = signal_flags.open_radio("sink", arguments, arguments.frequency, rate)
    graph = gr.top_block()
    graph.connect(*chain, *radiating(radio, rate))
    where = f"on {in_units(arguments.frequency, 'Hz')}, gain {radio.gain}"
    say(f"sending {chain[0].frame_count} frames {where}")
    has_stalled = _stall_of(radio.device, RADIO_PATIENCE, counts_from_start=True)
    run_flowgraph(graph, has_stalled)
    if has_stalled():
        raise ValueError(
            f"{radio.name} has taken no samples for {RADIO_PATIENCE} s; is it plugged in?"
        )


def _send_to_file(chain: list[Any], path: Path) -> None:
    if names.read(path).format not in (None, "cf32") or path.suffix.lower() == ".wav":
        raise ValueError(f"{str(path)!r} names another format, but tx writes raw floats; use .cf32")
    with replacing(path) as file:
        graph, writer = gr.top_block(), _sample_writer(file)
        graph.connect(*chain, writer)
        say(f"sending {chain[0].frame_count} frames")
        run_flowgraph(graph)
        if writer.error:
            raise writer.error


def _send_to_socket(chain: list[Any], arguments: argparse.Namespace) -> None:
    """A receiver leaves once it has the file, and ZeroMQ would wait for another."""
    # With a short queue, little is still unsent when the flowgraph ends.
    graph, socket = gr.top_block(), far_end.socket(arguments.zmq, "push_sink", 1)
    graph.connect(*chain, socket)
    sender, transmitter = chain[:2]
    say(f"sending {sender.frame_count} frames, once a receiver connects to port {arguments.zmq}")
    if not arguments.repeat:
        return run_flowgraph(graph)
    receiver_has_left = _stall_of(socket, RECEIVER_PATIENCE, counts_from_start=False)
    run_flowgraph(graph, receiver_has_left)
    if not receiver_has_left():
        time.sleep(0.5)  # the last samples are still in the socket's buffer
    elif transmitter.nitems_read(0) < sender.frame_count * frame_bytes(code(arguments.code)):
        raise ValueError("the receiver left before the whole file was sent")
    else:
        say("the receiver has left")


def run(arguments: argparse.Namespace) -> None:
    far_end.check(arguments)
    source, rate = arguments.file, arguments.rate or far_end.USUAL_RATE
    if arguments.text is not None or str(source) == "-":
        source = sys.stdin.buffer.read() if arguments.text is None else os.fsencode(arguments.text)
    if arguments.iq_file and arguments.repeat == 0 and not arguments.iq_file.is_fifo():
        raise ValueError("--repeat 0 would fill the disk; give a count for an IQ file")
    chain = [
        file_sender(source, arguments.code, arguments.repeat),
        burst_transmitter(arguments.code, arguments.modulation),
        *impairments(
            arguments.esn0, arguments.frequency_offset / rate, arguments.clock_ppm, arguments.scale
        ),
    ]
    if arguments.device:
        return _send_to_radio(chain, arguments, rate)
    if arguments.ppm:  # for the radio that will play these samples
        speed = tuning.speed_of(arguments.ppm)
        chain += tuning.from_link(rate, arguments.frequency * (1 / speed - 1), speed, rate)
    if arguments.iq_file:
        _send_to_file(chain, arguments.iq_file)
    else:
        _send_to_socket(chain, arguments)
