# SPDX-License-Identifier: GPL-3.0-or-later
"""The gr_gcd program. Each subcommand is a module with add_arguments() and run()."""
import argparse
import importlib
import os
import re
import sys
import warnings
from typing import Any, NoReturn, Optional, Sequence, Union

from .. import __version__, default_kernels
from ..files import check_apart
from ..specs import files_named_in

STANDARD_INPUT, STANDARD_OUTPUT = 0, 1
SUBCOMMANDS = {
    "demo": "send a file through encoder, noise and decoder in a flowgraph",
    "listen": "receive ADS-B, AIS or AX.25 from a radio or a recording, and repair frames",
    "info": "list the codes and kernels, or describe one code",
    "encode": "encode a file or a pipe",
    "decode": "decode a file or a pipe",
    "simulate": "measure error rates against SNR",
    "plot": "draw stored runs and published curves together",
    "plan": "recommend max_queries and max_soft_weight",
    "tree": "show a polar code's pruned tree and its time steps",
    "reproduce": "redo the paper's experiments and this project's own curves",
    "bench": "measure speed, beside gr-fec",
    "tx": "send a file over the radio link",
    "rx": "receive a file from the radio link",
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message} (see --help)\n")


def _parse(arguments: Sequence[str]) -> argparse.Namespace:
    parser = _Parser(
        prog="gr_gcd",
        allow_abbrev=False,
        description="Guessing codeword decoding and polar list decoding.",
    )
    parser.add_argument("--version", action="version", version=f"gr-gcd {__version__}")
    subparsers = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, summary in SUBCOMMANDS.items():
        subparser = subparsers.add_parser(
            name, help=summary, description=summary, allow_abbrev=False
        )
        # Lets values such as -2:0:0.5 and -1e-3 follow a flag.
        subparser._negative_number_matcher = re.compile(r"^-\.?\d")
        if name in arguments[:1]:  # importing every module would be slow
            module = importlib.import_module(f"{__name__}.{name}")
            module.add_arguments(subparser)
            subparser.set_defaults(run=module.run)
    return parser.parse_args(arguments)


def _protect_inputs(parsed: argparse.Namespace) -> None:
    """No command may write over a file that it reads, the code's own included."""
    given = vars(parsed)
    inputs = [given.get("input"), given.get("file"), *given.get("reference", [])]
    outputs = [given.get(name) for name in ("output", "plot", "soft_bits", "results")]
    (inputs if parsed.command in ("rx", "listen") else outputs).append(given.get("iq_file"))
    specs = [*given.get("specs", []), *given.get("later_specs", [])]
    for spec in (given.get("spec"), given.get("code"), *specs):
        inputs += files_named_in(spec) if spec else []
    check_apart(
        [STANDARD_INPUT if str(each) == "-" else each for each in inputs],
        [STANDARD_OUTPUT, *(each for each in outputs if str(each) != "-")],
    )


def _show_warning(message: Union[Warning, str], *_: Any, **__: Any) -> None:
    print("gr_gcd: warning:", " ".join(str(message).splitlines()), file=sys.stderr)


def main(arguments: Optional[Sequence[str]] = None) -> int:
    warnings.showwarning = _show_warning
    try:
        parsed = _parse(sys.argv[1:] if arguments is None else arguments)
        default_kernels()  # a bad GCD_KERNELS is named as such, not as a fault of the code
        _protect_inputs(parsed)
        if parsed.command in ("bench", "plan", "reproduce"):  # they mean searches to run out
            warnings.filterwarnings("ignore", "searches run out of queries")
        parsed.run(parsed)
        sys.stdout.flush()
        return 0
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except (ValueError, OSError, MemoryError) as error:
        print("gr_gcd:", " ".join(str(error).splitlines()) or "out of memory", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("gr_gcd: interrupted", file=sys.stderr)
        return 130
