# SPDX-License-Identifier: GPL-3.0-or-later
"""Writes the man page of gr_gcd, from its parsers, to the file that the argument names."""
import argparse
import re
import sys
from pathlib import Path
from typing import Iterator

from .. import __version__
from .arguments import decoder_option_help
from .parser import COMMANDS, SUMMARY, parsers


def _roff(text: str) -> str:
    escaped = text.replace("\\", r"\e").replace("-", r"\-").replace("^", r"\(ha")
    return re.sub(r"(?m)^(?=[.'])", r"\\&", escaped)


def _entry(term: str, text: str) -> str:
    return f".TP\n\\fB{_roff(term)}\\fR\n{_roff(text)}"


def _command(name: str, parser: argparse.ArgumentParser) -> Iterator[str]:
    formatter = parser._get_formatter()
    yield f".SS {name}\n{_roff(parser.description or '')}"
    for action in parser._actions:
        if action.help != argparse.SUPPRESS and not action.dest.startswith("help"):
            text = formatter._expand_help(action) if action.help else ""
            yield _entry(formatter._format_action_invocation(action), text)
    notes = [group.description for group in parser._action_groups if group.description]
    for paragraph in [*notes, *(parser.epilog or "").split("\n\n")]:
        is_option_list = paragraph.startswith("--")
        yield ".PP\n" + ("It takes the decoder options." if is_option_list else _roff(paragraph))


def page() -> str:
    commands = parsers(COMMANDS)
    lines = [
        f'.TH GR_GCD 1 "" "gr\\-gcd {__version__}" "User Commands"\n.nh\n.ad l',
        f".SH NAME\ngr_gcd \\- {SUMMARY}",
        ".SH SYNOPSIS\n.B gr_gcd\n.I command\n.RI [ options ]",
        ".SH COMMANDS",
        *(line for name in COMMANDS for line in _command(name, commands[name])),
        ".SH DECODER OPTIONS\nThe limits among them are off unless they are given.",
        *(_entry(flag, text) for flag, text in decoder_option_help().items()),
        ".SH EXIT STATUS\n0 on success, 1 after an error, and 2 for a mistake in the arguments.",
    ]
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    Path(sys.argv[1]).write_text(page())
