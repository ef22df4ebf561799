# SPDX-License-Identifier: GPL-3.0-or-later
"""Where tx sends its samples and where rx gets them: a radio, a file or ZeroMQ."""
import argparse
from pathlib import Path
from typing import Any

from gnuradio import blocks, gr

from ..files import check_writable
from ..link import DEFAULT_CODE, radio_sink, radio_source
from ..link.blocks import BITS_PER_SYMBOL
from ..link.crystal import correction
from . import arguments as shared

SAMPLE = gr.sizeof_gr_complex


def _port(text: str) -> int:
    number = text.removeprefix("tcp://").removeprefix("127.0.0.1:")
    if not number.isdecimal() or not 0 < int(number) < 65536:
        raise argparse.ArgumentTypeError(f"{text!r} must be a port from 1 to 65535, on 127.0.0.1")
    return int(number)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--code", default=DEFAULT_CODE, help="the same at both ends (default: %(default)s)"
    )
    parser.add_argument(
        "--modulation", choices=list(BITS_PER_SYMBOL), default="bpsk", help="the same at both ends"
    )
    ends = parser.add_mutually_exclusive_group(required=True)
    ends.add_argument("--device", help="a SoapySDR device, such as driver=hackrf")
    ends.add_argument("--iq-file", type=Path, help="a file of complex float32 samples")
    ends.add_argument("--zmq", type=_port, metavar="PORT", help="ZeroMQ on 127.0.0.1")
    parser.add_argument("--frequency", type=shared.number, help="Hz; needed with --device or --ppm")
    parser.add_argument(
        "--rate",
        type=shared.number,
        default=1e6,
        help="the link's samples per second, four to a symbol, whatever the radio's (default: 1e6)",
    )
    shared.add_radio_settings(parser)


def _radio(arguments: argparse.Namespace, kind: Any) -> Any:
    return kind(
        arguments.device,
        arguments.frequency,
        arguments.rate,
        arguments.gain,
        arguments.antenna,
        arguments.ppm or 0,
    )


def _socket(arguments: argparse.Namespace, kind: str, queued: int) -> Any:
    from gnuradio import zeromq

    address = f"tcp://127.0.0.1:{arguments.zmq}"
    try:
        return getattr(zeromq, kind)(SAMPLE, 1, address, 100, False, queued)
    except RuntimeError as error:
        raise ValueError(f"ZeroMQ at {address}: {error}") from None


def check_rate(arguments: argparse.Namespace) -> None:
    if arguments.rate <= 0:
        raise ValueError(f"the rate is {arguments.rate:g} but must be above 0")


def crystal_correction(arguments: argparse.Namespace, is_sent: bool) -> list[Any]:
    """For a file or a socket. A device's own block corrects it."""
    if arguments.device or not arguments.ppm:
        return []
    if not arguments.frequency or arguments.frequency < 0:
        raise ValueError("--ppm needs the --frequency that the radio is set to, such as 433.92e6")
    return correction(arguments.ppm, arguments.frequency, arguments.rate, is_sent)


def sink(arguments: argparse.Namespace) -> Any:
    if arguments.iq_file:
        check_writable(arguments.iq_file)
        return blocks.file_sink(SAMPLE, str(arguments.iq_file))
    # With a short queue, little is still unsent when the flowgraph ends.
    return _socket(arguments, "push_sink", 1) if arguments.zmq else _radio(arguments, radio_sink)


def source(arguments: argparse.Namespace) -> Any:
    if not arguments.iq_file:
        return (
            _socket(arguments, "pull_source", 1000)
            if arguments.zmq
            else _radio(arguments, radio_source)
        )
    if not arguments.iq_file.is_fifo():
        with open(arguments.iq_file, "rb") as file:
            if len(file.read(SAMPLE)) < SAMPLE:
                raise ValueError(
                    f"{str(arguments.iq_file)!r} is empty; expected complex float32 samples"
                )
    return blocks.file_source(SAMPLE, str(arguments.iq_file), False)
