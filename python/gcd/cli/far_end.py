# SPDX-License-Identifier: GPL-3.0-or-later
"""The flags that tx and rx share. The far end is a radio, a file or ZeroMQ."""
import argparse
from pathlib import Path
from typing import Any

from gnuradio import gr

from ..link import DEFAULT_CODE
from ..link.blocks import BITS_PER_SYMBOL
from . import arguments as shared
from . import signal_flags
from .running import warn

USUAL_RATE = 1e6


def _port(text: str) -> int:
    number = text.removeprefix("tcp://").removeprefix("127.0.0.1:")
    if not number.isdecimal() or not 0 < int(number) < 65536:
        raise argparse.ArgumentTypeError(f"{text!r} must be a port from 1 to 65535, on 127.0.0.1")
    return int(number)


def add_arguments(parser: argparse.ArgumentParser, file_help: str) -> None:
    parser.add_argument(
        "--code", default=DEFAULT_CODE, help="the same at both ends (default: %(default)s)"
    )
    parser.add_argument(
        "--modulation", choices=list(BITS_PER_SYMBOL), default="bpsk", help="the same at both ends"
    )
    ends = parser.add_mutually_exclusive_group(required=True)
    ends.add_argument("--device", help="a SoapySDR device, such as driver=hackrf")
    ends.add_argument("--iq-file", type=Path, metavar="FILE", help=file_help)
    ends.add_argument("--zmq", type=_port, metavar="PORT", help="ZeroMQ on 127.0.0.1")
    parser.add_argument(
        "--frequency",
        type=shared.with_prefix,
        metavar="HZ",
        help="such as 433.92M; needed with --device or --ppm",
    )
    parser.add_argument(
        "--rate",
        type=shared.with_prefix,
        metavar="HZ",
        help="the link's samples per second, four to a symbol, whatever the radio's (default: 1M)",
    )
    signal_flags.add_radio_flags(parser)


def check(arguments: argparse.Namespace) -> None:
    if arguments.rate is not None and arguments.rate <= 0:
        raise ValueError(f"the rate is {arguments.rate:g} but must be above 0")
    if arguments.device:
        return
    if arguments.ppm and (not arguments.frequency or arguments.frequency < 0):
        raise ValueError("--ppm needs the --frequency that the radio is set to, such as 433.92M")
    if arguments.gain is not None or arguments.antenna:
        warn("--gain and --antenna have no effect without --device")


def socket(port: int, kind: str, queued: int) -> Any:
    from gnuradio import zeromq

    address = f"tcp://127.0.0.1:{port}"
    try:
        return getattr(zeromq, kind)(gr.sizeof_gr_complex, 1, address, 100, False, queued)
    except RuntimeError as error:
        raise ValueError(f"ZeroMQ at {address}: {error}") from None
