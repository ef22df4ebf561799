# SPDX-License-Identifier: GPL-3.0-or-later
"""Writes the man page of gr_gcd, from its help, to the file that the argument names."""
import os
import re
import sys
from pathlib import Path

from .. import __version__
from .arguments import decoder_option_help
from .parser import COMMANDS, SUMMARY, parsers


def _verbatim(text: str) -> str:
    """Without the usual indentation, so that its lines fit 80 columns."""
    escaped = text.rstrip().replace("\\", r"\e").replace("-", r"\-").replace("^", r"\(ha")
    return ".nf\n.in 0\n" + re.sub(r"(?m)^(?=[.'])", r"\\&", escaped) + "\n.fi"


def page() -> str:
    commands = parsers(COMMANDS)
    lines = [
        f'.TH GR_GCD 1 "" "gr\\-gcd {__version__}" "User Commands"',
        f".SH NAME\ngr_gcd \\- {SUMMARY}",
        ".SH SYNOPSIS\n.B gr_gcd\n.I command\n.RI [ options ]",
        ".SH COMMANDS",
        *(f".SS {name}\n{_verbatim(commands[name].format_help())}" for name in COMMANDS),
        f".SH DECODER OPTIONS\n{_verbatim(decoder_option_help())}",
        ".SH EXIT STATUS\n0 on success, 1 after an error, and 2 for a mistake in the arguments.",
    ]
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    os.environ["COLUMNS"] = "80"
    Path(sys.argv[1]).write_text(page())
