# SPDX-License-Identifier: GPL-3.0-or-later
import argparse
import sys
import warnings
from contextlib import ExitStack, contextmanager
from functools import cache, partial
from pathlib import Path
from typing import Any, Callable, Iterator

import numpy as np

from .. import DecodeResult, InputWarning, decoder
from . import arguments as shared
from . import padding, streams
from .running import warn

RESULT_COLUMNS = ("ok", "exact", "corrected", "evidence", "metric", "queries")
OPTIONAL_COLUMNS = ("confidence", "rnti", "inverted")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    shared.add_code(parser)
    streams.add_arguments(
        parser, ["float", "float64", "int8", "text", "bits", "packed"], ["bits", "packed", "text"]
    )
    parser.add_argument("--any-length", action="store_true", help="take off what encode's added")
    parser.add_argument(
        "--soft-bits",
        metavar="FILE",
        help="write each code bit's LLR: text if named *.txt or *.csv, *.npy, or else floats",
    )
    parser.add_argument(
        "--results", metavar="FILE", help="write a CSV with ok, corrected and more for each frame"
    )
    parser.add_argument(
        "--strict",
        action="store_true",
        help="exit with status 1, after writing everything, if a frame is not ok or the input "
        "looks misread",
    )
    shared.add_decoder_options(parser)
    parser.epilog = "A positive soft value means bit 1. bits are one per byte; packed is MSB first."


@contextmanager
def _results_writer(name: str) -> Iterator[Callable[[DecodeResult, int], None]]:
    """Gives a function that takes results, and the number of their first frame."""

    def write(result: DecodeResult, first: int) -> None:
        given = {key: getattr(result, key) for key in RESULT_COLUMNS + OPTIONAL_COLUMNS}
        columns = {"frame": first + np.arange(len(result.ok))}
        columns.update((key, each) for key, each in given.items() if each is not None)
        forms = ["%.8g" if each.dtype.kind == "f" else "%d" for each in columns.values()]
        if first == 0:
            file.write(f"{','.join(columns)}\n".encode())
        file.write(streams.as_text(np.column_stack(list(columns.values())), forms, ","))
        file.flush()

    with streams.opened(name) as file:
        yield write


def _decoder_options(arguments: argparse.Namespace) -> dict[str, Any]:
    options = shared.decoder_options(arguments)
    if arguments.soft_bits:
        options["soft_output"] = True
    elif arguments.soft_output and not (arguments.results or arguments.min_confidence):
        warn("--soft-output needs --soft-bits or --results")
    names = [arguments.output, *filter(None, [arguments.soft_bits, arguments.results])]
    if len({name if name == "-" else Path(name).resolve() for name in names}) < len(names):
        raise ValueError("the payload, --soft-bits and --results each need a place of their own")
    return options


def _decode(arguments: argparse.Namespace) -> tuple[int, int]:
    """Returns the number of frames, and of those that are not ok."""
    options = _decoder_options(arguments)
    of_soft = decoder(shared.code_spec(arguments), **options)
    of_bits = cache(partial(decoder, of_soft.code, input="bits", **options))
    n, k = of_soft.code.n, of_soft.code.k
    reader = streams.Reader(arguments.input, arguments.input_format, n, usual_form="float")
    unpadder, frames, failed = padding.Unpadder(k), 0, 0
    with ExitStack() as files:
        width = 1 if arguments.any_length else k
        write = files.enter_context(
            streams.writer(arguments.output, arguments.output_format, width)
        )
        if arguments.soft_bits:
            form = "soft text" if arguments.soft_bits.endswith((".txt", ".csv")) else "float"
            write_soft = files.enter_context(streams.writer(arguments.soft_bits, form, n))
        if arguments.results:
            write_results = files.enter_context(_results_writer(arguments.results))
        for values in reader.frames():
            result = (of_bits() if values.dtype == np.uint8 else of_soft).decode(values)
            write(unpadder.take(result.bits)[:, None] if arguments.any_length else result.bits)
            if result.soft_bits is not None and arguments.soft_bits:
                write_soft(result.soft_bits)
            if arguments.results:
                write_results(result, frames)
            frames += len(values)
            failed += int((~result.ok).sum())
        rest, was_padded = unpadder.finish()
        write(rest.reshape(-1, width))
    if arguments.any_length and not was_padded:
        raise ValueError("the last frame holds no padding, so all was written; is the input whole?")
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
