# SPDX-License-Identifier: GPL-3.0-or-later
"""The gr_gcd program. Each subcommand is a module with add_arguments() and run()."""
import argparse
import os
import sys
import warnings
from typing import Any, Optional, Sequence, Union

from .. import PerformanceWarning, default_kernels
from .._internal.files import STANDARD_INPUT, STANDARD_OUTPUT, check_apart
from .._native import files_named_in
from .parser import parse
from .running import leave_if_stuck, say, warn


def _protect_inputs(parsed: argparse.Namespace) -> None:
    """No command may write over a file that it reads, the code's own included."""
    given = vars(parsed)
    inputs = [given.get("input"), given.get("file"), *given.get("reference", [])]
    outputs = [given.get(name) for name in ("output", "plot", "soft_bits", "results")]
    (inputs if parsed.command in ("rx", "listen") else outputs).append(given.get("iq_file"))
    specs = [*given.get("specs", []), *given.get("later_specs", [])]
    for spec in (given.get("spec"), given.get("code"), *specs):
        inputs += map(os.fsdecode, files_named_in(os.fsencode(spec or "")))
    check_apart(
        [STANDARD_INPUT if str(each) == "-" else each for each in inputs],
        [STANDARD_OUTPUT, *(each for each in outputs if str(each) != "-")],
    )


def _show_warning(message: Union[Warning, str], *_: Any, **__: Any) -> None:
    warn(str(message))


def _stand_in_for_closed_streams() -> None:
    """Or else the next file to be opened would take the place of one.

    Standard input and output are opened the wrong way round, so that using them still fails.
    """
    for name, flags, mode in (
        ("stdin", os.O_WRONLY, "r"),
        ("stdout", os.O_RDONLY, "w"),
        ("stderr", os.O_WRONLY, "w"),
    ):
        if getattr(sys, name) is None:
            setattr(sys, name, open(os.open(os.devnull, flags), mode, closefd=False))


def main(arguments: Optional[Sequence[str]] = None) -> int:
    _stand_in_for_closed_streams()
    warnings.showwarning = _show_warning
    status = _run(arguments)
    leave_if_stuck(status)
    return status


def _discard_standard_output() -> None:
    """Python would flush it once more as it exits, and report the failure again."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _run(arguments: Optional[Sequence[str]]) -> int:
    try:
        parsed = parse(sys.argv[1:] if arguments is None else arguments)
        default_kernels()  # a bad GCD_KERNELS is named as such, not as a fault of the code
        _protect_inputs(parsed)
        if parsed.command in ("bench", "plan", "reproduce"):  # they try the slow
            warnings.simplefilter("ignore", PerformanceWarning)
        parsed.run(parsed)
        if "radio" in parsed and (failure := parsed.radio.failure()):
            raise ValueError(failure)
        sys.stdout.flush()
        return 0
    except BrokenPipeError:
        _discard_standard_output()
        return 141
    except (ValueError, OSError, MemoryError) as error:
        say(f"gr_gcd: {str(error) or 'out of memory'}")
        try:
            sys.stdout.flush()
        except OSError:
            _discard_standard_output()
        return 1
    except KeyboardInterrupt:
        say("gr_gcd: interrupted")
        return 130
