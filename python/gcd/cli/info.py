# SPDX-License-Identifier: GPL-3.0-or-later
import argparse
import textwrap

from .. import (
    __version__,
    available_kernels,
    catalogued_crc_names,
    code,
    code_families,
    crc_names,
    decoder,
    default_kernels,
)
from .._internal.tables import WIDEST_LINE, format_table
from .._native import LONGEST_MATRIX, describe_bch
from . import arguments as shared


def add_arguments(parser: argparse.ArgumentParser) -> None:
    shared.add_code(parser)
    shared.add_decoder_options(parser)


def _describe(described: code) -> None:
    distance = described.minimum_distance()
    rank = (
        len(described.parity_check_matrix())
        if described.n <= LONGEST_MATRIX
        else described.n - described.k
    )
    print(
        f"code              {described.spec}\n"
        f"N                 {described.n}\n"
        f"K                 {described.k}\n"
        f"rate              {described.rate:.4f}\n"
        f"rank of H         {rank}\n"
        f"CRC bits          {described.crc_length}\n"
        f"CRC polynomial    {described.crc_polynomial or 'none'}\n"
        f"minimum distance  {'not computed: too many words' if distance is None else distance}"
    )
    for name, value in describe_bch(described):
        print(f"{name:18}{value}")


def run(arguments: argparse.Namespace) -> None:
    if arguments.spec is not None or arguments.code is not None:
        described = code(shared.code_spec(arguments))
        plan = decoder(described, **shared.decoder_options(arguments)).plan
        _describe(described)
        print("\nA decoder's plan:")
        for number, step in enumerate(plan, 1):
            print(textwrap.fill(f"{number:3}. {step}", WIDEST_LINE, subsequent_indent=" " * 5))
        return
    print(f"gr-gcd {__version__}\n")
    print(format_table([{"spec": example, "codes": text} for _, example, text in code_families()]))
    print()
    for title, text in (
        (
            "steps:",
            "any spec may go on with "
            ",shorten= ,puncture= ,offset= ,whitening= ,outer_crc= ,payload= ,interleaver=",
        ),
        ("CRCs:", f"{', '.join(crc_names())}, or a polynomial"),
        ("", f"with init and xorout: {', '.join(catalogued_crc_names())}"),
        ("kernels:", f"{', '.join(available_kernels())} (in use: {default_kernels()})"),
    ):
        lines = textwrap.wrap(text, 80, break_on_hyphens=False)
        print(title.ljust(9) + ("\n" + " " * 9).join(lines))
