# SPDX-License-Identifier: GPL-3.0-or-later
"""The flags by which listen, rx and tx set a radio, or read a recording of I and Q."""
import argparse
from pathlib import Path
from typing import Iterable, Optional, Union

from .._internal.files import STANDARD_INPUT, check_apart
from .._internal.sources import (
    Input,
    Layout,
    Radio,
    Watch,
    from_recording,
    open_samples,
    raw,
    sigmf,
    tuning,
)
from . import arguments as shared


def add_radio_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--gain",
        type=shared.number,
        metavar="DB",
        help="the device's gain, with its AGC off (default: the middle of its range)",
    )
    parser.add_argument("--antenna", help="the device's antenna (default: its own choice)")
    parser.add_argument(
        "--ppm",
        type=shared.number,
        help="the error of the radio's crystal; positive if it runs fast",
    )


def open_radio(
    kind: str,
    arguments: argparse.Namespace,
    frequency: Optional[float],
    rate: float,
    fills_band: bool = False,
) -> Radio:
    """It is kept as `arguments.radio`, so that its failure becomes the program's."""
    settings = arguments.gain, arguments.antenna, arguments.ppm or 0
    radio = arguments.radio = Radio(kind, arguments.device, frequency, rate, *settings, fills_band)
    radio.block.set_log_level("off")  # or it would be told twice
    return radio


def add_recording_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--format", choices=raw.FORMATS, help="of raw samples, if the file's name does not tell"
    )
    parser.add_argument(
        "--center",
        type=shared.positive,
        metavar="HZ",
        help="the frequency at an IQ file's center, if it is not the signal's",
    )
    parser.add_argument("--swap-iq", action="store_true", default=None, help="exchange I and Q")


def protect_recording(path: Optional[Path], outputs: Iterable[Union[Path, str, int, None]]) -> None:
    """Refuses an output that is one of the recording's files."""
    if path:
        check_apart([STANDARD_INPUT] if str(path) == "-" else [*sigmf.files_of(path)], outputs)


def watch_of(arguments: argparse.Namespace) -> Watch:
    return Watch(is_complex=True, swaps_iq=bool(arguments.swap_iq))


def iq_file(
    arguments: argparse.Namespace, rate: Optional[float], usual: Layout = Layout()
) -> Input:
    given = Layout(arguments.format, rate, arguments.center)
    recording = open_samples(arguments.iq_file, given, usual)
    return from_recording(recording, watch_of(arguments), tuning.speed_of(arguments.ppm or 0))
