# SPDX-License-Identifier: GPL-3.0-or-later
import argparse
import time
from contextlib import suppress
from pathlib import Path

from gnuradio import gr

from .._internal import sources
from .._internal.files import check_writable, write_whole
from .._internal.sources import tuning
from .._internal.text import harmless, in_units
from ..link import burst_receiver, file_receiver
from . import arguments as shared
from . import far_end, signal_flags
from .running import StatusLine, run_flowgraph, say, take_standard_output

PATIENCE = 10  # seconds without a frame, once one has come


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-o", "--output", type=Path, help="where to write the file (default: standard output)"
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
        f"the first frame, then {PATIENCE})",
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


def _failure(heard: sources.Input, report: str, rate: float, has_bursts: bool) -> str:
    cause = heard.watch.error
    if not cause and heard.watch.items and not has_bursts:
        assumed = f"it looked for a link of {in_units(rate, 'S/s')} in {heard.description}"
        cause = heard.misreading() or heard.overload() or assumed
    return f"no whole file, so nothing was written: {report}" + (f"; {cause}" if cause else "")


def run(arguments: argparse.Namespace) -> None:
    far_end.check(arguments)
    if arguments.output:
        check_writable(arguments.output)
    standard_output = take_standard_output()
    signal_flags.protect_recording(arguments.iq_file, [standard_output, arguments.output])
    receiver = burst_receiver(
        arguments.code, arguments.modulation, **shared.decoder_options(arguments)
    )
    graph, collector = gr.top_block(), file_receiver(quiet=True)
    heard = _input(graph, arguments)
    rate = _connect(graph, heard, arguments, receiver)
    graph.msg_connect(receiver, "out", collector, "in")
    if arguments.device:
        say(f"receiving from {heard.description}")
    started, status = time.monotonic(), StatusLine(lambda: receiver.describe(rate), 1)

    def is_done() -> bool:
        if heard.is_live():
            status.update()
        if collector.content is not None or heard.watch.error:
            return True
        if arguments.timeout is None and (arguments.iq_file or collector.last_frame_at is None):
            return False
        patience = PATIENCE if arguments.timeout is None else arguments.timeout
        return bool(time.monotonic() - (collector.last_frame_at or started) > patience)

    with suppress(KeyboardInterrupt):  # the way to stop listening; what has arrived still counts
        run_flowgraph(graph, is_done, heard.watch.end)
    content = collector.content
    if content is None:
        raise ValueError(_failure(heard, collector.report(), rate, receiver.status().bursts > 0))
    if arguments.output:
        write_whole(arguments.output, content)
    else:
        with open(standard_output, "wb") as file:
            file.write(_for_terminal(content) if file.isatty() else content)
    say(f"received {len(content)} bytes: {collector.report()}")


def _for_terminal(content: bytes) -> bytes:
    """Anyone may have sent it. The line is ended, or the next message would replace it."""
    return harmless(content.decode(errors="surrogateescape")).removesuffix("\n").encode() + b"\n"
