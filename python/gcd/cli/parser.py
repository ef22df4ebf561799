# SPDX-License-Identifier: GPL-3.0-or-later
"""The commands of gr_gcd, and how their help is laid out."""
import argparse
import importlib
import re
from typing import Container, NamedTuple, NoReturn, Sequence

from .. import __version__
from .arguments import SNR_HELP, wrapped

SUMMARY = "guessing codeword decoding and fast polar list decoding"


class Command(NamedTuple):
    summary: str
    example: str


COMMANDS = {
    "demo": Command("send a text through encoder, noise and decoder", "golay:24,12 --ebn0 5"),
    "info": Command("list the codes, or describe one", "polar:128,64,crc=crc11"),
    "encode": Command("encode a file or a pipe", "golay:24,12 -i bits.txt --output-format text"),
    "decode": Command("decode a file or a pipe", "golay:24,12 -i soft.csv --output-format text"),
    "simulate": Command("measure error rates against SNR", "golay:24,12 --ebn0 1:3:0.5"),
    "plot": Command("draw stored runs and published curves together", "run.json -o run.png"),
    "plan": Command("recommend max_queries and max_soft_weight", "rm:64,42 --ebn0 4"),
    "tree": Command("show a polar code's pruned tree and its time steps", "polar:128,64"),
    "reproduce": Command("redo the paper's experiments and our own curves", "time-steps -o paper"),
    "bench": Command("measure speed, beside gr-fec", "throughput --quick"),
    "listen": Command("receive ADS-B, AIS or AX.25, and repair frames", "ax25 --demo"),
    "tx": Command(
        "send a file or datagrams over the radio link", "--text hello --iq-file burst.cf32"
    ),
    "rx": Command("receive a file or datagrams from the radio link", "--iq-file burst.cf32"),
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message} (see --help)\n")


def parsers(loaded: Container[str]) -> dict[str, argparse.ArgumentParser]:
    """By command, and the program's own under "". Only the `loaded` know their arguments."""
    program = _Parser(
        prog="gr_gcd",
        allow_abbrev=False,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        description=f"{SUMMARY.capitalize()}.",
        epilog="gr_gcd COMMAND --help explains each.\n\nexample:\n  gr_gcd demo",
    )
    program.add_argument("--version", action="version", version=f"gr-gcd {__version__}")
    commands = program.add_subparsers(
        title="commands", dest="command", required=True, metavar="COMMAND"
    )
    found: dict[str, argparse.ArgumentParser] = {"": program}
    for name, (summary, example) in COMMANDS.items():
        found[name] = parser = commands.add_parser(
            name,
            help=summary,
            description=f"{summary[0].upper()}{summary[1:]}.",
            allow_abbrev=False,
            formatter_class=argparse.RawDescriptionHelpFormatter,
        )
        if name in loaded:  # importing every module would be slow
            module = importlib.import_module(f"{__package__}.{name}")
            module.add_arguments(parser)
            parser.set_defaults(run=module.run)
            notes = wrapped(parser.epilog or "")
            parser.epilog = f"{notes}\n\nexample:\n  gr_gcd {name} {example}".lstrip()
    return found


def _with_negative_values(arguments: Sequence[str]) -> list[str]:
    """argparse would take -2:0:0.5 or -1e-3 for a flag, unless = or a blank precedes it."""
    words: list[str] = []
    flag = ""
    for word in arguments:
        is_value = re.match(r"-\.?\d", word)
        if is_value and flag.removeprefix("--") in SNR_HELP:  # several sweeps may follow these
            words.append(f" {word}")
        elif is_value and flag != "--" and words[-1:] == [flag]:
            words[-1] += f"={word}"
        else:
            words.append(word)
            flag = word if word.startswith("-") else flag
    return words


def parse(arguments: Sequence[str]) -> argparse.Namespace:
    return parsers(arguments[:1])[""].parse_args(_with_negative_values(arguments) or ["--help"])
