# SPDX-License-Identifier: GPL-3.0-or-later
"""Bits and soft values written as text, by people, MATLAB, NumPy and spreadsheets."""
import codecs
import re
from itertools import chain
from typing import Any, Iterable, Iterator, Optional

import numpy as np
from numpy.typing import NDArray

from ..text import encoding_of
from .text_tables import Rows, checked_for_shifts, without_labels

SEPARATORS = re.compile(r"[\s,;\[\]\"']+")
RUN_OF_BITS = re.compile(r"[01]{2,}")
# "1,5;2,5" and "1,5 2,5": commas inside fields that something else separates.
DECIMAL_COMMA = re.compile(r"(?:^|[;\s\"])-?\d+,\d+(?:[eE][-+]?\d+)?(?:[;\s\"]|$)")
COMMENT = re.compile(r"[#%][^\r\n]*")
# What a spreadsheet writes for a cell without a value, such as #DIV/0!, #N/A or #NV.
CELL_ERROR = re.compile(r"#(?:[^\Wa-z]|[/¡¿])+[!?]\"?(?:[,;\t]|\s*$)|#N/?[A-Z]\"?(?:[,;\t]|\s*$)")
DIGITS_OF_16_BITS, DIGITS_OF_32_BITS = 5, 10


def looks_like_text(opening: bytes) -> bool:
    """Raw values soon hold a control character, or many bytes beyond ASCII."""
    sample = opening[:4096]
    text = codecs.getincrementaldecoder(encoding_of(sample))("replace").decode(sample)
    data = COMMENT.sub("", text)
    foreign = len(re.findall(r"[^\s -~\N{MINUS SIGN}]", data))
    if re.search(r"[\0-\x08\x0e-\x1f\x7f]", text) or 10 * foreign > len(data):
        return False
    if not re.search(r"\d", data):  # a long or a slow heading, whose numbers are yet to come
        return "\n" in text and text.lstrip().startswith(("#", "%"))
    return bool(SEPARATORS.search(data) or RUN_OF_BITS.fullmatch(data))


def _lines(pieces: Iterable[bytes]) -> Iterator[list[str]]:
    """The whole lines that each piece completes."""
    pieces = iter(pieces)
    opening = next(pieces)
    decoder = codecs.getincrementaldecoder(encoding_of(opening))("replace")
    pending = ""
    for piece in chain([opening], pieces):
        *lines, pending = re.split(r"\r\n|\n|\r(?!\Z)", pending + decoder.decode(piece))
        yield lines
    yield [pending + decoder.decode(b"", final=True)]


def _fields(line: str, width: int) -> list[str]:
    text = COMMENT.sub("", line).replace("\N{MINUS SIGN}", "-")
    fields = [field for field in SEPARATORS.split(text) if field]
    has_gap = re.search(r"[^\s,;]\s*[,;]\s*[,;][\s,;]*[^\s,;]", text)
    if has_gap or CELL_ERROR.match(line, len(text)):
        raise ValueError("expected a number in every cell")
    if DECIMAL_COMMA.search(text) and not (width == 2 == len(fields)):
        raise ValueError("its commas may be decimal ones; write decimal points")
    return fields


class _Digits:
    """Whether 1010 is four bits or one number, which is the same throughout a file."""

    def __init__(self, width: int, takes_soft: bool) -> None:
        self._width, self._takes_soft = width, takes_soft
        self._are_bits: Optional[bool] = None if takes_soft else True
        self._longest = 0

    def _is_no_number(self, run: str) -> bool:
        is_a_frame = len(run) == self._width > DIGITS_OF_16_BITS
        return is_a_frame or len(run) > DIGITS_OF_32_BITS or (len(run) > 1 and run[0] == "0")

    def see(self, fields: list[str]) -> None:
        if self._are_bits is None and fields:
            if "".join(fields).strip("01"):
                self._are_bits = False
            elif any(map(self._is_no_number, fields)):
                self._are_bits = True
            self._longest = max(self._longest, *map(len, fields))

    def are_in_doubt(self) -> bool:
        """Whether later lines may still change how those so far are read."""
        return self._are_bits is None and self._longest > 1

    def numbers(self, fields: list[str]) -> list[float]:
        # In a file of nothing else, 10 and 11 may be soft values, but 1010 is bits.
        are_bits = self._longest > 3 if self._are_bits is None else self._are_bits
        has_only_bits = not "".join(fields).strip("01")
        if are_bits and has_only_bits:
            return list(map(float, "".join(fields)))
        try:
            values = list(map(float, fields))
        except ValueError:
            raise ValueError("expected only numbers; start a title with #") from None
        has_run = has_only_bits and any(len(field) > DIGITS_OF_32_BITS for field in fields)
        if has_run or (are_bits and self._takes_soft):
            raise ValueError("the file mixes soft values with runs of bits")
        return values


def _rows(pieces: Iterable[bytes], name: str, width: int, takes_soft: bool) -> Iterator[Rows]:
    """The lines that hold numbers, as they arrive."""
    digits, number = _Digits(width, takes_soft), 0
    waiting: list[tuple[int, str, list[str]]] = []
    for lines in chain(_lines(pieces), [None]):
        try:
            for number, line in enumerate(lines or [], number + 1):
                place = number, line
                waiting.append((number, line, _fields(line, width)))
                digits.see(waiting[-1][2])
            if lines is not None and digits.are_in_doubt():
                continue
            rows = []
            for at, line, fields in waiting:
                place = at, line
                rows.append(digits.numbers(fields))
        except ValueError as error:
            raise ValueError(f"{name!r}, line {place[0]}, {place[1][:40]!r}: {error}") from None
        waiting.clear()
        yield [row for row in rows if row]


def read(
    pieces: Iterable[bytes], name: str, width: int, takes_soft: bool
) -> Iterator[NDArray[Any]]:
    """The numbers in order, as their lines arrive. Frames are `width` long."""
    table = without_labels(_rows(pieces, name, width, takes_soft), name, width)
    for rows in checked_for_shifts(table, name, width):
        yield np.array(list(chain.from_iterable(rows)))
