# SPDX-License-Identifier: GPL-3.0-or-later
"""Text as rows of numbers, many lines at a time. What NumPy's reader would misread is refused."""
import io
import re
from functools import cached_property
from typing import Iterable, Iterator, NoReturn

import numpy as np
from numpy.typing import NDArray

from .._internal.text import decoded
from .text_tables import Rows

BLANKS = b" \t\v\f\x1c\x1d\x1e\x1f"
SEPARATORS = BLANKS + b",;[]\"'"
# "1,5;2,5" and "1,5 2,5": commas inside fields that something else separates.
DECIMAL_COMMA = re.compile(rb"[;\s\"]-?\d+,\d+(?:[eE][-+]?\d+)?(?=[;\s\"])")
EMPTY_CELL = re.compile(rb",,(?<![\n,],,),*[^\n,]")  # between two that are not
COMMENT = re.compile(r"[#%][^\r\n]*")
# What a spreadsheet writes for a cell without a value, such as #DIV/0!, #N/A or #NV.
CELL_ERROR = re.compile(r"#(?:[^\Wa-z]|[/¡¿])+[!?]\"?(?:[,;\t]|\s*$)|#N/?[A-Z]\"?(?:[,;\t]|\s*$)")
AT_ONCE = 1 << 17  # bytes; from 2^16 to 2^18 are fastest, as their arrays stay in the cache


def whole_lines(pieces: Iterable[bytes]) -> Iterator[str]:
    """Some at a time, as they arrive. Every line ends in a line feed."""
    parts = (each[at : at + AT_ONCE] for each in pieces for at in range(0, len(each), AT_ONCE))
    newlines = io.IncrementalNewlineDecoder(None, translate=True)
    pending: list[str] = []
    for text in decoded(parts):
        lines, end, rest = newlines.decode(text).rpartition("\n")
        if end:
            yield "".join([*pending, lines, end])
            pending.clear()
        pending.append(rest)
    yield "".join([*pending, "\n"])


def _numbers_in(fields: bytes) -> NDArray[np.float64]:
    """As one row, since NumPy's reader takes only rows of equal length."""
    row = fields.replace(b"\n", b" ").decode()
    return np.loadtxt([row], comments=None, ndmin=1) if row.strip() else np.zeros(0)


class Lines:
    """Some whole lines, and where their fields lie. `first` is the number of the first."""

    def __init__(self, text: str, name: str, first: int, width: int) -> None:
        self._text, self._name, self._first = text, name, first
        data = self._without_comments()
        self._fields = data.translate(bytes.maketrans(SEPARATORS, b" " * len(SEPARATORS)))
        self._letters = letters = np.frombuffer(self._fields, np.uint8)
        self._in_field = (letters != ord(" ")) & (letters != ord("\n"))
        breaks = np.flatnonzero(~self._in_field)
        letters_before = np.diff(breaks, prepend=-1) - 1
        ends_field, ends_line = letters_before > 0, letters[breaks] == ord("\n")
        self.field_lengths = letters_before[ends_field]
        self._field_starts = breaks[ends_field] - self.field_lengths
        self._ends, self._fields_so_far = breaks[ends_line], np.cumsum(ends_field)[ends_line]
        self._field_counts = np.diff(self._fields_so_far, prepend=0)
        self._check_cells(data, width)

    def __len__(self) -> int:
        return len(self._ends)

    @cached_property
    def has_only_bits(self) -> NDArray[np.bool_]:
        is_no_bit = self._in_field & (self._letters | 1 != ord("1"))
        return ~np.logical_or.reduceat(is_no_bit, np.append(0, self._ends[:-1] + 1))

    def refuse(self, line: int, reason: str) -> NoReturn:
        shown = self._text.split("\n")[line][:40]
        raise ValueError(f"{self._name!r}, line {self._first + line}, {shown!r}: {reason}")

    def _without_comments(self) -> bytes:
        def drop(comment: re.Match[str]) -> str:
            if CELL_ERROR.match(comment[0]):
                line = self._text.count("\n", 0, comment.start())
                self.refuse(line, "expected a number in every cell")
            return ""

        text = self._text
        if "#" in text or "%" in text:
            text = COMMENT.sub(drop, text)
        if not text.isascii():
            text = re.sub(r"[^\S\n ]", " ", text.replace("\N{MINUS SIGN}", "-"))
        return text.encode("ascii", "replace")

    def _check_cells(self, data: bytes, width: int) -> None:
        """The searches are slow, so each runs only if the fields' edges leave room for a find."""
        if b"," not in data and b";" not in data:
            return
        starts, stops = self._field_starts, self._field_starts + self.field_lengths
        if len(data) > self.field_lengths.sum() + len(starts):
            cells = (b"\n" + data).translate(bytes.maketrans(b";", b","), BLANKS)
            if gap := EMPTY_CELL.search(cells):
                self.refuse(cells.count(b"\n", 1, gap.start()), "expected a number in every cell")
        is_comma = np.frombuffer(data, np.uint8) == ord(",")
        follows, precedes = is_comma[starts - 1], is_comma[stops]
        if ((precedes & ~follows)[:-1] & (follows & ~precedes)[1:]).any():
            for comma in DECIMAL_COMMA.finditer(b"\n" + data):
                line = int(np.searchsorted(self._ends, comma.start()))
                if not width == 2 == self._field_counts[line]:
                    self.refuse(line, "its commas may be decimal ones; write decimal points")

    def have_field(self, is_wanted: NDArray[np.bool_]) -> NDArray[np.bool_]:
        """Whether each line has one of these fields."""
        found = np.zeros(len(self), bool)
        found[np.searchsorted(self._ends, self._field_starts[is_wanted])] = True
        return found

    def have_leading_zero(self) -> NDArray[np.bool_]:
        starts_with_zero = self._letters[self._field_starts] == ord("0")
        return self.have_field(starts_with_zero & (self.field_lengths > 1))

    def _numbers(self, fields: bytes) -> NDArray[np.float64]:
        try:
            return _numbers_in(fields)
        except ValueError:
            for line, each in enumerate(self._fields.split(b"\n")):
                try:
                    _numbers_in(each)
                except ValueError:
                    self.refuse(line, "expected only numbers; start a title with #")
            raise

    def rows(self, are_bits: bool) -> Rows:
        """If they `are_bits`, each digit is a value in the lines that hold only 0 and 1."""
        if not are_bits:
            return Rows(self._numbers(self._fields), self._field_counts[self._field_counts > 0])
        digits = np.diff(
            np.append(0, np.cumsum(self.field_lengths))[self._fields_so_far], prepend=0
        )
        if self.has_only_bits.all():
            return Rows(self._letters[self._in_field] & 1, digits[digits > 0])
        lengths = np.where(self.has_only_bits, digits, self._field_counts)
        in_bits = np.repeat(self.has_only_bits, np.diff(self._ends, prepend=-1))
        is_digit, values = np.repeat(self.has_only_bits, lengths), np.empty(lengths.sum())
        values[is_digit] = self._letters[in_bits & self._in_field] & 1
        values[~is_digit] = self._numbers(self._letters[~in_bits].tobytes())
        return Rows(values, lengths[lengths > 0])
