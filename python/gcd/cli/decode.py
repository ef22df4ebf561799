# SPDX-License-Identifier: GPL-3.0-or-later
import argparse
import sys

import numpy as np

from .. import decoder
from . import arguments as shared
from . import streams


def add_arguments(parser: argparse.ArgumentParser) -> None:
    shared.add_code(parser)
    streams.add_arguments(parser, ["float", "int8", "bits", "packed"], ["bits", "packed"])
    parser.add_argument(
        "--strict",
        action="store_true",
        help="exit with status 1, after writing everything, if a frame is not ok",
    )
    shared.add_decoder_options(parser)
    parser.epilog = "A positive soft value means bit 1. bits are one per byte; packed is MSB first."


def run(arguments: argparse.Namespace) -> None:
    chosen = decoder(shared.code_spec(arguments), **shared.decoder_options(arguments))
    n, positive = chosen.code.n, chosen.options["positive_means"]
    reader = streams.Reader(arguments.input, arguments.input_format, n)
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
    if failed:
        complaint = f"{failed} of {frames} frames are not ok"
        if arguments.strict:
            raise ValueError(complaint)
        print(f"gr_gcd: {complaint}", file=sys.stderr)
