# SPDX-License-Identifier: GPL-3.0-or-later
"""Bits and soft values written as text, by people, MATLAB, NumPy and spreadsheets."""
import codecs
import re
from itertools import chain
from typing import Any, Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from ..text import encoding_of
from .text_tables import Rows, watched_for_shifts, without_labels

SEPARATORS = re.compile(r"[\s,;\[\]\"']+")
RUN_OF_BITS = re.compile(r"[01]{2,}")
# "1,5;2,5" and "1,5 2,5": commas inside fields that something else separates.
DECIMAL_COMMA = re.compile(r"(?:^|[;\s\"])-?\d+,\d+(?:[eE][-+]?\d+)?(?:[;\s\"]|$)")


def looks_like_text(opening: bytes) -> bool:
    sample = opening[:4096]
    text = codecs.getincrementaldecoder(encoding_of(sample))("replace").decode(sample)
    return (
        bool(re.fullmatch(r"[ -~\s\u2212]*", text))
        and bool(re.search(r"\d", text))
        and (bool(SEPARATORS.search(text)) or bool(RUN_OF_BITS.fullmatch(text)))
    )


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


def _numbers(line: str, width: int) -> list[float]:
    text = re.split("[#%]", line, maxsplit=1)[0].replace("\N{MINUS SIGN}", "-")
    fields = [field for field in SEPARATORS.split(text) if field]
    if re.search(r"#[A-Z]", line) or re.search(r"[^\s,;]\s*[,;]\s*[,;][\s,;]*[^\s,;]", text):
        raise ValueError("expected a number in every cell")
    if DECIMAL_COMMA.search(text) and not (width == 2 == len(fields)):
        raise ValueError("its commas may be decimal ones; write decimal points")
    # 10 and 11 are soft values too, but no soft value is longer than that, or starts with 0.
    if all(set(field) <= set("01") for field in fields) and any(
        len(field) > 3 or (len(field) > 1 and field[0] == "0") for field in fields
    ):
        fields = list("".join(fields))
    try:
        return [float(field) for field in fields]
    except ValueError:
        raise ValueError("expected only numbers; start a title with #") from None


def _rows(pieces: Iterable[bytes], name: str, width: int) -> Iterator[Rows]:
    """The lines that hold numbers, as they arrive."""
    number = 0
    for lines in _lines(pieces):
        rows = []
        for number, line in enumerate(lines, number + 1):
            try:
                rows.append(_numbers(line, width))
            except ValueError as error:
                raise ValueError(f"{name!r}, line {number}, {line[:40]!r}: {error}") from None
        yield [row for row in rows if row]


def read(pieces: Iterable[bytes], name: str, width: int) -> Iterator[NDArray[Any]]:
    """The numbers in order, as their lines arrive. Frames are `width` long."""
    table = without_labels(_rows(pieces, name, width), name, width)
    for rows in watched_for_shifts(table, name, width):
        yield np.array(list(chain.from_iterable(rows)))
