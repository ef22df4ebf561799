# SPDX-License-Identifier: GPL-3.0-or-later
import argparse
import os
import sys
import time
from pathlib import Path

from gnuradio import gr

from ..files import check_writable, write_whole
from ..link import burst_receiver, file_receiver
from . import arguments as shared
from . import far_end
from .running import run_flowgraph


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-o", "--output", type=Path, help="where to write the file (default: standard output)"
    )
    far_end.add_arguments(parser)
    parser.add_argument(
        "--timeout",
        type=shared.number,
        help="give up after this many seconds without a frame (default: wait for "
        "the first frame, then 10)",
    )
    shared.add_decoder_options(parser)


class _StatusLine:
    """What aiming an antenna needs: in place on a terminal, and now and then in a log."""

    def __init__(self, receiver: burst_receiver, rate: float) -> None:
        self._receiver, self._rate = receiver, rate
        self._in_place = sys.stderr.isatty()
        self._shown_at = time.monotonic()
        self._is_open = False

    def update(self) -> None:
        if time.monotonic() - self._shown_at < (0.25 if self._in_place else 1):
            return
        self._shown_at, status = time.monotonic(), self._receiver.status()
        text = f"level {status.level:.1f} dBFS  "
        if status.bursts:
            text += (
                f"Es/N0 {status.es_n0:.1f} dB  "
                f"offset {status.frequency_offset * self._rate / 1e3:+.1f} kHz  "
            )
        text += f"frames {status.frames} of {status.bursts} bursts"
        sys.stderr.write(f"\r{text:78}" if self._in_place else f"{text}\n")
        sys.stderr.flush()
        self._is_open = self._in_place

    def close(self) -> None:
        if self._is_open:
            print(file=sys.stderr)


def run(arguments: argparse.Namespace) -> None:
    far_end.check_rate(arguments)
    if arguments.output:
        check_writable(arguments.output)
    # GNU Radio and device drivers log to standard output, where the file may be going.
    real_stdout = open(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    receiver = burst_receiver(
        arguments.code, arguments.modulation, **shared.decoder_options(arguments)
    )
    collector = file_receiver(quiet=True)
    graph = gr.top_block()
    graph.connect(far_end.source(arguments), receiver)
    graph.msg_connect(receiver, "out", collector, "in")
    started, status = time.monotonic(), _StatusLine(receiver, arguments.rate)

    def is_done() -> bool:
        if not arguments.iq_file or arguments.iq_file.is_fifo():
            status.update()
        if collector.content is not None:
            return True
        if arguments.timeout is None and (arguments.iq_file or collector.last_frame_at is None):
            return False
        patience = 10 if arguments.timeout is None else arguments.timeout
        return bool(time.monotonic() - (collector.last_frame_at or started) > patience)

    try:
        run_flowgraph(graph, is_done)
    except KeyboardInterrupt:
        pass  # the way to stop listening; what has arrived is still reported
    status.close()
    if collector.content is None:
        raise ValueError(f"no whole file, so nothing was written: {collector.report()}")
    if arguments.output:
        write_whole(arguments.output, collector.content)
    else:
        with real_stdout:
            real_stdout.write(collector.content)
    print(f"received {len(collector.content)} bytes: {collector.report()}", file=sys.stderr)
