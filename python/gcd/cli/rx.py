# SPDX-License-Identifier: GPL-3.0-or-later
import argparse
import sys
import time
from pathlib import Path

from gnuradio import gr

from ..files import check_writable, write_whole
from ..link import burst_receiver, file_receiver
from . import arguments as shared
from . import far_end
from .running import StatusLine, run_flowgraph, take_standard_output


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


def run(arguments: argparse.Namespace) -> None:
    far_end.check_rate(arguments)
    if arguments.output:
        check_writable(arguments.output)
    real_stdout = open(take_standard_output(), "wb")
    receiver = burst_receiver(
        arguments.code, arguments.modulation, **shared.decoder_options(arguments)
    )
    collector = file_receiver(quiet=True)
    graph = gr.top_block()
    correction = far_end.crystal_correction(arguments, is_sent=False)
    graph.connect(far_end.source(arguments), *correction, receiver)
    graph.msg_connect(receiver, "out", collector, "in")
    started, status = time.monotonic(), StatusLine(lambda: receiver.describe(arguments.rate), 1)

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
