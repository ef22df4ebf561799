# SPDX-License-Identifier: GPL-3.0-or-later
"""The commands of gr_gcd, and how their help is laid out."""
import argparse
import importlib
import re
import textwrap
from typing import Container, NamedTuple, NoReturn, Sequence

from .. import __version__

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
    "tx": Command("send a file over the radio link", "--text hello --iq-file burst.cf32"),
    "rx": Command("receive a file from the radio link", "--iq-file burst.cf32"),
}


class _Formatter(argparse.HelpFormatter):
    """Keeps indented lines as they are, and does not break a flag at its hyphen."""

    def _split_lines(self, text: str, width: int) -> list[str]:
        return textwrap.wrap(text, width, break_on_hyphens=False)

    def _fill_text(self, text: str, width: int, indent: str) -> str:
        lines = []
        for line in text.splitlines():
            lines += [line] if line[:1] in ("", " ") else self._split_lines(line, width - 2)
        return textwrap.indent("\n".join(lines), indent)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message} (see --help)\n")


def parsers(loaded: Container[str]) -> dict[str, argparse.ArgumentParser]:
    """By command, and the program's own under "". Only the `loaded` know their arguments."""
    program = _Parser(
        prog="gr_gcd",
        allow_abbrev=False,
        formatter_class=_Formatter,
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
            formatter_class=_Formatter,
        )
        # Lets values such as -2:0:0.5 and -1e-3 follow a flag.
        parser._negative_number_matcher = re.compile(r"^-\.?\d")
        if name in loaded:  # importing every module would be slow
            module = importlib.import_module(f"{__package__}.{name}")
            module.add_arguments(parser)
            parser.set_defaults(run=module.run)
            parser.epilog = f"{parser.epilog or ''}\n\nexample:\n  gr_gcd {name} {example}".lstrip()
    return found


def parse(arguments: Sequence[str]) -> argparse.Namespace:
    return parsers(arguments[:1])[""].parse_args(arguments or ["--help"])
