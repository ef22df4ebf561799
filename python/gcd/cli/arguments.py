# SPDX-License-Identifier: GPL-3.0-or-later
"""Arguments that several subcommands share."""
import argparse
import math
import re
import shutil
import textwrap
from typing import Any, Callable, Optional, Sequence

from .. import decoder_option_names
from .._native import describe_decoder_options

CODE_IS_NEEDED = "a code is needed, such as golay:24,12; gr_gcd info lists them"
SNR_HELP = {
    "ebn0": "Eb/N0 in dB, per payload bit",
    "esn0": "Es/N0 in dB, per symbol",
    "inv-sigma2": "1/sigma^2 in dB, the paper's SNR",
    "probability": "of a flip (bsc) or an erasure (bec)",
}


def wrapped(text: str) -> str:
    """For --help. Indented lines stay as they are, and no flag is broken at its hyphen."""
    width = shutil.get_terminal_size().columns - 4
    return "\n".join(
        line if line.startswith(" ") else textwrap.fill(line, width, break_on_hyphens=False)
        for line in text.splitlines()
    )


def add_code(parser: argparse.ArgumentParser, default: Optional[str] = None) -> None:
    """The code's spec, as the first word or after --code."""
    note = f"default: {default}" if default else "such as golay:24,12; see gr_gcd info"
    parser.add_argument("spec", nargs="?", metavar="CODE", help=f"a code's spec ({note})")
    parser.add_argument("--code", help="the same as CODE")
    parser.set_defaults(default_code=default)


def code_spec(arguments: argparse.Namespace) -> str:
    if arguments.spec and arguments.code:
        raise ValueError(
            f"both {arguments.spec!r} and --code {arguments.code!r} name a code; give one"
        )
    spec: Optional[str] = arguments.spec or arguments.code or arguments.default_code
    if spec is None:
        raise ValueError(CODE_IS_NEEDED)
    return spec


def decoder_option_help() -> str:
    lines = ["decoder options; limits are off unless they are given, but for --min-evidence:"]
    for option in describe_decoder_options():
        words = ", ".join(word for word, _ in option.choices)
        flag = flag_of(option.name) + ("" if option.kind == "switch" else " X")
        text = f"{option.help} ({words})" if option.kind == "choice" else option.help
        lines.append(textwrap.fill(f"  {flag:22}{text}", 80, subsequent_indent=" " * 24))
    return "\n".join(lines)


class _ExplainDecoder(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: Any) -> None:
        print(decoder_option_help())
        parser.exit()


def add_decoder_options(parser: argparse.ArgumentParser) -> None:
    """The help only names them, or they would bury a command's own flags."""
    options = describe_decoder_options()
    names = ", ".join(flag_of(option.name) for option in options)
    group = parser.add_argument_group("decoder options", wrapped(names))
    group.add_argument("--help-decoder", action=_ExplainDecoder, nargs=0, help="explain these")
    for option in options:
        is_switch = option.kind == "switch"
        form: dict[str, Any] = {"action": "store_const", "const": "true"} if is_switch else {}
        group.add_argument(flag_of(option.name), help=argparse.SUPPRESS, **form)


def decoder_options(arguments: argparse.Namespace) -> dict[str, Any]:
    given = {name: getattr(arguments, name) for name in decoder_option_names()}
    return {name: value for name, value in given.items() if value is not None}


def add_snr(
    parser: argparse.ArgumentParser, axes: Sequence[str], convert: Callable[[str], Any], **form: Any
) -> None:
    """One flag per convention, so that an SNR is never given without its name."""
    group = parser.add_mutually_exclusive_group(required=True)
    for axis in axes:
        group.add_argument(f"--{axis}", type=convert, help=SNR_HELP[axis], **form)


def chosen_snr(arguments: argparse.Namespace) -> tuple[str, Any]:
    given = {axis: getattr(arguments, axis.replace("-", "_"), None) for axis in SNR_HELP}
    return next((axis, value) for axis, value in given.items() if value is not None)


def number(text: str) -> float:
    try:
        if math.isfinite(float(text)):
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{text!r} must be a finite number")


def with_prefix(text: str) -> float:
    """A number, which may also be written 2.4M, 250k or 144.8MHz."""
    found = re.fullmatch(r"([-+]?(?:\d+\.?\d*|\.\d+)) ?([kmg]?)(?:hz)?", text.strip().lower())
    if found:
        return number(f"{found[1]}e{3 * ('', 'k', 'm', 'g').index(found[2])}")
    try:
        return number(text)
    except argparse.ArgumentTypeError:
        raise argparse.ArgumentTypeError(f"{text!r} must be a number such as 2.4M") from None


def positive(text: str) -> float:
    if with_prefix(text) <= 0:
        raise argparse.ArgumentTypeError(f"{text!r} must be above 0")
    return with_prefix(text)


def flag_of(name: str) -> str:
    return "--" + name.replace("_", "-")


def count(text: str) -> int:
    """A whole number from 0 up, also as 1e6."""
    value = int(text) if text.isdecimal() else number(text)
    if not 0 <= value < 1 << 62 or value != int(value):
        raise argparse.ArgumentTypeError(f"{text!r} must be a whole number from 0 to 2^62")
    return int(value)


def _steps(first: float, last: float, step: float) -> float:
    return round((last - first) / step, 9) if step else math.nan


def sweep(text: str) -> list[float]:
    """ "1,2.5,3", or "first:last:step" with a step of 1 by default."""
    if ":" not in text:
        return [number(part) for part in text.split(",")]
    first, last, *rest = (number(part) for part in text.split(":"))
    step = rest[0] if rest else 1.0
    steps, matlab_steps = _steps(first, last, step), _steps(first, step, last)
    may_be_matlab = bool(rest) and matlab_steps >= 2 and last != step
    hint = f"; MATLAB's {text} is {first:g}:{step:g}:{last:g} here" if may_be_matlab else ""
    if len(rest) > 1 or not 0 <= steps <= 1000:
        raise argparse.ArgumentTypeError(
            f"{text!r} must be first:last:step, in at most 1000 steps{hint}"
        )
    values = [round(first + index * step, 10) for index in range(int(steps) + 1)]
    falls_short = not steps.is_integer()
    if (falls_short and steps < 1) or (may_be_matlab and (falls_short or steps < 2)):
        understood = ", ".join(f"{value:g}" for value in values)
        raise argparse.ArgumentTypeError(
            f"{text!r} is first:last:step, which gives only {understood}{hint}"
        )
    return values
