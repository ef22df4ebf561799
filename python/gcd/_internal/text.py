# SPDX-License-Identifier: GPL-3.0-or-later
"""Bytes and numbers as text."""
import codecs
import re
from typing import Iterable, Iterator

# Controls, bytes that were no UTF-8, marks that reorder a line, and what XML forbids.
_HARMFUL = re.compile(
    r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\u202a-\u202e\u2066-\u2069\ufffe\uffff]"
)


def decoded(pieces: Iterable[bytes]) -> Iterator[str]:
    """The text of a file, as its `pieces` arrive."""
    try:
        for text in codecs.iterdecode(pieces, "utf-8-sig"):
            if "\0" in text:  # digits in UTF-16 are valid UTF-8 too
                raise UnicodeError
            yield text
    except UnicodeError:
        raise ValueError("the text must be UTF-8; save it in that encoding") from None


def printable(content: bytes) -> str:
    """With no control character, whatever was received."""
    return "".join(chr(byte) if 32 <= byte < 127 else f"<0x{byte:02x}>" for byte in content)


def harmless(text: str) -> str:
    """For a terminal or a plot. It keeps its lines, its tabs and the letters of any language."""

    def escape(found: re.Match[str]) -> str:
        number = ord(found[0])
        return f"<0x{number - 0xDC00 if 0xDC80 <= number <= 0xDCFF else number:02x}>"

    return _HARMFUL.sub(escape, text.replace("\r\n", "\n"))


def in_units(value: float, unit: str) -> str:
    """Such as "144.8 MHz"."""
    scale, prefix = (
        (1e6, "M") if abs(value) >= 1e6 else (1e3, "k") if abs(value) >= 1e3 else (1, "")
    )
    return f"{value / scale:.7g} {prefix}{unit}"
