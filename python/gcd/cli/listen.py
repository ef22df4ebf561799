# SPDX-License-Identifier: GPL-3.0-or-later
import argparse
import sys
import threading
from pathlib import Path
from typing import Any, Optional

from gnuradio import gr

from ..files import check_apart
from ..link.crystal import speed_of
from ..listen import sigmf, sources
from ..listen.blocks import frame_collector
from ..listen.dispatcher import Dispatcher
from ..listen.formats import FORMATS
from ..listen.mistuning import Mistuning
from ..listen.outlets import LOOPBACK, Outlet, StreamOutlet, TcpOutlet
from ..listen.protocols import FM_BANDWIDTH, PROTOCOLS, Receiver, Settings, Source
from . import arguments as shared
from .running import StatusLine, run_flowgraph, take_standard_output

# The flags that mean nothing with each source.
UNUSED_FLAGS = {
    "device": ("format", "center"),
    "iq_file": ("gain", "antenna"),
    "wav_file": ("gain", "antenna", "format", "rate", "center", "frequency", "bandwidth", "ppm"),
}
PROTOCOL_FLAGS = dict.fromkeys(name for each in PROTOCOLS.values() for name in each.flags)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("protocol", choices=list(PROTOCOLS))
    source = parser.add_mutually_exclusive_group(required=True)
    source.add_argument("--device", help="a SoapySDR device, such as driver=rtlsdr")
    source.add_argument(
        "--iq-file", type=Path, help="raw samples, SigMF or a stereo WAV; - is standard input"
    )
    source.add_argument("--wav-file", type=Path, help="an FM discriminator's audio")
    for flag, text in (
        ("frequency", "to listen at, in Hz (default: 1090e6 for adsb, both channels for ais)"),
        ("rate", "samples a second of an IQ file, or of a device for adsb (default: 2.4e6)"),
        ("center", "the frequency at an IQ file's center, if it is not the signal's"),
        ("bandwidth", f"of an FM channel, in Hz (default: {FM_BANDWIDTH:g})"),
    ):
        parser.add_argument(f"--{flag}", type=shared.positive, metavar="X", help=text)
    parser.add_argument("--format", choices=list(sources.PART_BYTES), help="of raw samples")
    shared.add_radio_settings(parser)
    parser.add_argument(
        "--baud",
        type=int,
        help="of ax25: 1200 on tones, or 2400 and faster with G3RUH's scrambler (default: 1200)",
    )
    parser.add_argument("--no-repair", action="store_true", help="take only undamaged frames")
    parser.add_argument(
        "--min-evidence", type=shared.number, metavar="BITS", help="more gives fewer false frames"
    )
    outputs = parser.add_argument_group(
        "outputs",
        "The formats are "
        + "; ".join(f"{', '.join(each.formats)} for {name}" for name, each in PROTOCOLS.items())
        + ". With no output, the first is printed.",
    )
    outputs.add_argument("--print", metavar="FORMAT", help="to standard output")
    repeatable: dict[str, Any] = {"action": "append", "default": []}
    outputs.add_argument("--write", metavar="FORMAT:FILE", help="add to a file", **repeatable)
    outputs.add_argument(
        "--serve", metavar="FORMAT[:PORT]", help="over TCP, on its usual port", **repeatable
    )
    outputs.add_argument(
        "--bind", metavar="ADDRESS", default=LOOPBACK, help="to serve on (default: %(default)s)"
    )
    outputs.add_argument(
        "--wait-for-client", action="store_true", help="start once each port has a client"
    )


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _refuse_unused_flags(arguments: argparse.Namespace) -> None:
    given, protocol = vars(arguments), PROTOCOLS[arguments.protocol]
    source = next(name for name in UNUSED_FLAGS if given[name] is not None)
    unused = [(name, _flag(source)) for name in UNUSED_FLAGS[source]]
    unused += [(name, arguments.protocol) for name in PROTOCOL_FLAGS if name not in protocol.flags]
    if source == "device" and not protocol.device_rate:
        unused.append(("rate", f"{arguments.protocol} on a device"))
    for name, reason in unused:
        if given[name] is not None:
            raise ValueError(f"{_flag(name)} does not go with {reason}")
    if arguments.wait_for_client and not arguments.serve:
        raise ValueError("--wait-for-client needs --serve")


def _source(
    graph: gr.top_block, arguments: argparse.Namespace, frequency: Optional[float]
) -> Source:
    if arguments.wav_file:
        return sources.wav_audio(arguments.wav_file)
    if frequency is None and (arguments.center or not arguments.iq_file):
        raise ValueError(f"{arguments.protocol} needs a --frequency to listen at, such as 144.8e6")
    ppm = arguments.ppm or 0
    if arguments.iq_file:
        samples = sources.iq_samples(
            graph, arguments.iq_file, arguments.format, arguments.rate, arguments.center
        )
        return samples._replace(speed=speed_of(ppm))
    wide_rate = arguments.rate or PROTOCOLS[arguments.protocol].device_rate
    return sources.device_samples(
        arguments.device, frequency or 0, wide_rate, arguments.gain, arguments.antenna, ppm
    )


def _receivers(
    graph: gr.top_block, arguments: argparse.Namespace
) -> tuple[list[Receiver], Mistuning]:
    protocol = PROTOCOLS[arguments.protocol]
    frequency = arguments.frequency or protocol.frequency
    source = _source(graph, arguments, frequency)
    if isinstance(source, sources.Samples):
        frequency = frequency or source.center
    settings = Settings(
        frequency,
        arguments.baud,
        arguments.bandwidth,
        not arguments.no_repair,
        arguments.min_evidence,
    )
    receivers = protocol.build(graph, source, settings)
    return receivers, Mistuning(frequency, arguments.ppm or 0, receivers[0].baud)


def _outlets(arguments: argparse.Namespace, standard_output: int, is_live: bool) -> list[Outlet]:
    formats = PROTOCOLS[arguments.protocol].formats

    def split(text: str) -> tuple[str, str]:
        form, _, place = text.partition(":")
        if form not in formats:
            raise ValueError(
                f"the format is {form!r} but {arguments.protocol} has {', '.join(formats)}"
            )
        return form, place

    files, ports = (list(map(split, each)) for each in (arguments.write, arguments.serve))
    source = arguments.iq_file or arguments.wav_file
    inputs = [0 if str(source) == "-" else source, *(sigmf.files_of(source) if source else [])]
    check_apart(inputs, [standard_output, *(path for _, path in files)])
    outlets: list[Outlet] = []
    if arguments.print or not (files or ports):
        form = arguments.print or formats[0]
        split(form)
        outlets.append(StreamOutlet(form, standard_output, "standard output", is_live))
    for form, text in ports:
        port = int(text) if text.isdecimal() else None if text else FORMATS[form].usual_port
        if port is None:
            raise ValueError(f"--serve needs a port's number, as in {form}:30100")
        outlets.append(TcpOutlet(form, port, arguments.bind))
    for form, path in files:
        if not path:
            raise ValueError(f"--write needs a file, as in {form}:frames.{form}")
        outlets.append(StreamOutlet.appending(form, Path(path), is_live))
    return outlets


def run(arguments: argparse.Namespace) -> None:
    _refuse_unused_flags(arguments)
    standard_output, graph = take_standard_output(), gr.top_block()
    receivers, mistuning = _receivers(graph, arguments)
    path = arguments.iq_file or arguments.wav_file
    is_live = path is None or sources.is_stream(path)
    outlets = _outlets(arguments, standard_output, is_live)
    dispatcher = Dispatcher(outlets, len(receivers))
    for each in receivers:
        # One each, as a block ends with the first of its senders.
        collector = frame_collector(dispatcher.send, each.item_rate, each.channels, mistuning.note)
        graph.msg_connect(each.block, "out", collector, "in")
    servers = [each for each in outlets if isinstance(each, TcpOutlet)]
    for server in servers:
        print(f"serving on {server.name}", file=sys.stderr, flush=True)
    for server in servers if arguments.wait_for_client else []:
        server.has_client.wait()

    def summary() -> str:
        return dispatcher.status() + mistuning.status()

    # A line that is rewritten in place would run into the frames.
    status = StatusLine(summary, 10, in_place=outlets[0].name != "standard output")

    def is_done() -> bool:
        status.update()
        return all(each.error for each in outlets)

    try:
        run_flowgraph(graph, is_done)
        patience = 2 if is_live else threading.TIMEOUT_MAX
    except KeyboardInterrupt:  # the way to stop listening
        patience = 2
    for outlet in outlets:
        outlet.flush(2 if outlet in servers else patience)
    status.close()
    print(summary(), file=sys.stderr)
    for outlet in outlets:
        if isinstance(outlet.error, BrokenPipeError):
            raise outlet.error
        if outlet.error:
            raise ValueError(f"cannot write to {outlet.name}: {outlet.error.strerror}")
