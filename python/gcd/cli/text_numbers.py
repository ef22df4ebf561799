# SPDX-License-Identifier: GPL-3.0-or-later
"""Bits and soft values written as text, by people, MATLAB, NumPy and spreadsheets."""
import re
from typing import Any, Iterable, Iterator, Optional

import numpy as np
from numpy.typing import NDArray

from .text_lines import COMMENT, SEPARATORS, Lines, whole_lines
from .text_tables import Rows, checked_for_shifts, without_labels

RUN_OF_BITS = re.compile(r"[01]{2,}")
DIGITS_OF_16_BITS, DIGITS_OF_32_BITS = 5, 10


def looks_like_text(opening: bytes) -> bool:
    """Wide characters count, so that they are refused as text and not decoded as floats."""
    forms = ("utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be")
    return any(_is_text(opening[:4096].decode(each, "replace").lstrip("\ufeff")) for each in forms)


def _is_text(text: str) -> bool:
    """Raw values soon hold a control character, or many bytes beyond ASCII."""
    data = COMMENT.sub("", text)
    foreign = len(re.findall(r"[^\s -~\N{MINUS SIGN}]", data))
    if re.search(r"[\0-\x08\x0e-\x1f\x7f]", text) or 10 * foreign > len(data):
        return False
    if not re.search(r"\d", data):  # a long or a slow heading, whose numbers are yet to come
        return "\n" in text and text.lstrip().startswith(("#", "%"))
    has_separator = any(letter.isspace() or letter in SEPARATORS.decode() for letter in data)
    return has_separator or bool(RUN_OF_BITS.fullmatch(data))


class _Digits:
    """Whether 1010 is four bits or one number, which is the same throughout a file."""

    def __init__(self, width: int, takes_soft: bool) -> None:
        self._width, self._takes_soft = width, takes_soft
        self._are_bits: Optional[bool] = None if takes_soft else True
        self._longest = 0

    def see(self, lines: Lines) -> None:
        """The first line that tells settles it."""
        if self._are_bits is None:
            lengths = lines.field_lengths
            is_a_frame = (lengths == self._width) & (self._width > DIGITS_OF_16_BITS)
            has_no_number = lines.have_field(is_a_frame | (lengths > DIGITS_OF_32_BITS))
            tells = has_no_number | lines.have_leading_zero() | ~lines.has_only_bits
            if tells.any():
                self._are_bits = bool(lines.has_only_bits[tells.argmax()])
            self._longest = int(lengths.max(initial=self._longest))

    def are_in_doubt(self) -> bool:
        """Whether later lines may still change how those so far are read."""
        return self._are_bits is None and self._longest > 1

    def rows(self, lines: Lines) -> Rows:
        # In a file of nothing else, 10 and 11 may be soft values, but 1010 is bits.
        are_bits = self._longest not in (2, 3) if self._are_bits is None else self._are_bits
        rows, is_long = lines.rows(are_bits), lines.field_lengths > DIGITS_OF_32_BITS
        if self._takes_soft and (are_bits or is_long.any()):
            is_odd = lines.has_only_bits != are_bits
            for line in np.flatnonzero(is_odd if are_bits else is_odd & lines.have_field(is_long)):
                lines.refuse(line, "the file mixes soft values with runs of bits")
        return rows


def _rows(pieces: Iterable[bytes], name: str, width: int, takes_soft: bool) -> Iterator[Rows]:
    """The lines that hold numbers, as they arrive."""
    digits, first = _Digits(width, takes_soft), 1
    waiting: list[Lines] = []
    for text in whole_lines(pieces):
        waiting.append(lines := Lines(text, name, first, width))
        first += len(lines)
        digits.see(lines)
        if not digits.are_in_doubt():
            yield from map(digits.rows, waiting)
            waiting.clear()
    yield from map(digits.rows, waiting)


def read(
    pieces: Iterable[bytes], name: str, width: int, takes_soft: bool
) -> Iterator[NDArray[Any]]:
    """The numbers in order, as their lines arrive. Frames are `width` long."""
    table = without_labels(_rows(pieces, name, width, takes_soft), name, width)
    return (rows.values for rows in checked_for_shifts(table, name, width))
