# SPDX-License-Identifier: GPL-3.0-or-later
"""The outputs of gr_gcd listen."""
import argparse
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from .._internal.sources.byte_input import is_stream
from .._internal.network import LOOPBACK, split_address
from ..listen.formats import FORMATS
from ..listen.outlets import Outlet, StreamOutlet, TcpOutlet, UdpOutlet
from ..listen.protocols import PROTOCOLS
from .arguments import wrapped
from .running import take_standard_output, warn
from .signal_flags import protect_recording


def add_arguments(parser: argparse.ArgumentParser) -> None:
    formats = "; ".join(f"{', '.join(each.formats)} for {name}" for name, each in PROTOCOLS.items())
    outputs = parser.add_argument_group(
        "outputs", wrapped(f"The formats are {formats}. With no output, the first is printed.")
    )
    outputs.add_argument("--print", metavar="FORMAT", help="to standard output")
    repeatable: dict[str, Any] = {"action": "append", "default": []}
    outputs.add_argument("--write", metavar="FORMAT:FILE", help="add to a file", **repeatable)
    outputs.add_argument("--send", metavar="FORMAT:HOST[:PORT]", help="over UDP", **repeatable)
    outputs.add_argument(
        "--serve", metavar="FORMAT[:PORT]", help="over TCP, on its usual port", **repeatable
    )
    outputs.add_argument("--bind", metavar="ADDRESS", help=f"to serve on (default: {LOOPBACK})")
    outputs.add_argument(
        "--wait-for-client",
        action="store_true",
        default=None,
        help="start once each port has a client",
    )


def _split(text: str, protocol: str) -> tuple[str, str]:
    """The format, and the place that follows it."""
    form, _, place = text.partition(":")
    formats = PROTOCOLS[protocol].formats
    if form not in formats:
        raise ValueError(f"the format is {form!r} but {protocol} has {', '.join(formats)}")
    return form, place


def _port(form: str, text: str, example: str) -> int:
    port = int(text) if text.isdecimal() else None if text else FORMATS[form].usual_port
    if port is None:
        raise ValueError(f"a port's number is needed, as in {example}")
    return port


def _destination(form: str, place: str) -> tuple[str, int]:
    example = f"--send {form}:{LOOPBACK}:10110"
    host, port = split_address(place)
    if not host or host.isdecimal():
        raise ValueError(f"an address is needed, as in {example}")
    return host, _port(form, port, example)


def open_outlets(arguments: argparse.Namespace, closing: ExitStack) -> list[Outlet]:
    files, ports, destinations = (
        [_split(text, arguments.protocol) for text in texts]
        for texts in (arguments.write, arguments.serve, arguments.send)
    )
    standard_output, source = take_standard_output(), arguments.iq_file or arguments.audio_file
    protect_recording(source, [standard_output, *(path for _, path in files)])
    is_live = bool(arguments.device or source and is_stream(source))
    outlets: list[Outlet] = []

    def add(outlet: Outlet) -> None:
        closing.callback(outlet.close)
        outlets.append(outlet)

    if arguments.print or not (files or ports or destinations):
        form = arguments.print or PROTOCOLS[arguments.protocol].formats[0]
        _split(form, arguments.protocol)
        add(StreamOutlet(form, standard_output, "standard output", is_live, warn))
    address = LOOPBACK if arguments.bind is None else arguments.bind
    for form, text in ports:
        add(TcpOutlet(form, _port(form, text, f"--serve {form}:30100"), address, warn))
    for form, place in destinations:
        add(UdpOutlet(form, *_destination(form, place), warn))
    for form, path in files:
        if not path:
            raise ValueError(f"--write needs a file, as in {form}:frames.{form}")
        add(StreamOutlet.appending(form, Path(path), is_live, warn))
    return outlets
