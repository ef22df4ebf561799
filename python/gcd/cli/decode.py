# SPDX-License-Identifier: GPL-3.0-or-later
import argparse
import sys
import warnings
from typing import Any

import numpy as np

from .. import InputWarning, decoder
from . import arguments as shared
from . import streams


def add_arguments(parser: argparse.ArgumentParser) -> None:
    shared.add_code(parser)
    streams.add_arguments(
        parser, ["float", "float64", "int8", "text", "bits", "packed"], ["bits", "packed"]
    )
    parser.add_argument(
        "--strict",
        action="store_true",
        help="exit with status 1, after writing everything, if a frame is not ok or the input "
        "looks misread",
    )
    shared.add_decoder_options(parser)
    parser.epilog = "A positive soft value means bit 1. bits are one per byte; packed is MSB first."


def _decode(arguments: argparse.Namespace) -> tuple[int, int]:
    """Returns the number of frames, and of those that are not ok."""
    chosen = decoder(shared.code_spec(arguments), **shared.decoder_options(arguments))
    n, positive = chosen.code.n, chosen.options["positive_means"]
    reader = streams.Reader(arguments.input, arguments.input_format, n, usual_form="float")
    frames = failed = 0
    with streams.writer(arguments.output, arguments.output_format, chosen.code.k) as write:
        for values in reader.frames():
            result = chosen.decode(
                np.where(values == positive, 1, -1) if values.dtype == np.uint8 else values
            )
            write(result.bits)
            frames += len(values)
            failed += int((~result.ok).sum())
    if not reader.rest_is_filler():
        raise ValueError(
            f"the input ends {len(reader.rest)} values into a frame of N = {n}; "
            f"the {frames} whole frames were decoded"
        )
    return frames, failed


def run(arguments: argparse.Namespace) -> None:
    with warnings.catch_warnings():
        show, doubts = warnings.showwarning, []

        def show_and_count(message: Any, category: type[Warning], *where: Any, **rest: Any) -> None:
            doubts.append(category)
            show(message, category, *where, **rest)

        warnings.simplefilter("always", InputWarning)
        warnings.showwarning = show_and_count
        frames, failed = _decode(arguments)
    if failed:
        print(f"gr_gcd: {failed} of {frames} frames are not ok", file=sys.stderr)
    if arguments.strict and (failed or InputWarning in doubts):
        sys.exit(1)
