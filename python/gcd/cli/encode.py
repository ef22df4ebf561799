# SPDX-License-Identifier: GPL-3.0-or-later
import argparse

import numpy as np

from .. import code
from . import arguments as shared
from . import padding, streams


def add_arguments(parser: argparse.ArgumentParser) -> None:
    shared.add_code(parser)
    streams.add_arguments(
        parser, ["bits", "packed", "text"], ["bits", "packed", "float", "int8", "text"]
    )
    ending = parser.add_mutually_exclusive_group()
    ending.add_argument("--pad", action="store_true", help="fill the last frame with zeros")
    ending.add_argument(
        "--any-length", action="store_true", help="pad so that decode --any-length can undo it"
    )
    parser.epilog = (
        "bits are one per byte; packed is MSB first; float and int8 are BPSK, +1 for bit 1."
    )


def run(arguments: argparse.Namespace) -> None:
    chosen = code(shared.code_spec(arguments))
    reader = streams.Reader(arguments.input, arguments.input_format, chosen.k, usual_form="bits")
    with streams.writer(arguments.output, arguments.output_format, chosen.n) as write:

        def send(payloads: streams.Values) -> None:
            codewords = chosen.encode(payloads)
            as_bpsk = arguments.output_format in ("float", "int8")
            write(2 * codewords.astype(np.int8) - 1 if as_bpsk else codewords)

        for payloads in reader.frames():
            send(payloads)
        if arguments.any_length:
            send(padding.last_frame(reader.rest, chosen.k))
        elif arguments.pad and len(reader.rest):
            send(np.pad(reader.rest, (0, chosen.k - len(reader.rest)))[None])
        elif not reader.rest_is_filler():
            raise ValueError(
                f"the input ends {len(reader.rest)} bits into a frame of K = {chosen.k}; "
                "--pad would fill it with zeros, and --any-length so that it comes off again"
            )
