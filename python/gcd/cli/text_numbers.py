# SPDX-License-Identifier: GPL-3.0-or-later
"""Bits and soft values written as text, by people, MATLAB, NumPy and spreadsheets.

NumPy reads the numbers. What is here refuses text that it would misread, many lines at a time.
"""
import codecs
import io
import re
from itertools import chain
from typing import Any, Iterable, Iterator, NoReturn, Optional

import numpy as np
from numpy.typing import NDArray

from ..text import encoding_of
from .text_tables import Rows, checked_for_shifts, without_labels

BLANKS = b" \t\v\f\x1c\x1d\x1e\x1f"
SEPARATORS = BLANKS + b",;[]\"'"
RUN_OF_BITS = re.compile(r"[01]{2,}")
# "1,5;2,5" and "1,5 2,5": commas inside fields that something else separates.
DECIMAL_COMMA = re.compile(rb"[;\s\"]-?\d+,\d+(?:[eE][-+]?\d+)?(?=[;\s\"])")
EMPTY_CELL = re.compile(rb",,(?<![\n,],,),*[^\n,]")  # between two that are not
COMMENT = re.compile(r"[#%][^\r\n]*")
# What a spreadsheet writes for a cell without a value, such as #DIV/0!, #N/A or #NV.
CELL_ERROR = re.compile(r"#(?:[^\Wa-z]|[/¡¿])+[!?]\"?(?:[,;\t]|\s*$)|#N/?[A-Z]\"?(?:[,;\t]|\s*$)")
DIGITS_OF_16_BITS, DIGITS_OF_32_BITS = 5, 10
AT_ONCE = 1 << 17  # bytes; from 2^16 to 2^18 are fastest, as their arrays stay in the cache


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
    has_separator = any(letter.isspace() or letter in SEPARATORS.decode() for letter in data)
    return has_separator or bool(RUN_OF_BITS.fullmatch(data))


def _whole_lines(pieces: Iterable[bytes]) -> Iterator[str]:
    """Some at a time, as they arrive. Every line ends in a line feed."""
    pieces = iter(pieces)
    opening = next(pieces)
    letters = codecs.getincrementaldecoder(encoding_of(opening))("replace")
    decoder = io.IncrementalNewlineDecoder(letters, translate=True)
    pending: list[str] = []
    for piece in chain([opening], pieces):
        for at in range(0, len(piece), AT_ONCE):
            lines, end, rest = decoder.decode(piece[at : at + AT_ONCE]).rpartition("\n")
            if end:
                yield "".join([*pending, lines, end])
                pending.clear()
            pending.append(rest)
    yield "".join([*pending, decoder.decode(b"", final=True), "\n"])


def _numbers_in(fields: bytes) -> NDArray[np.float64]:
    """As one row, since NumPy's reader takes only rows of equal length."""
    row = fields.replace(b"\n", b" ").decode()
    return np.loadtxt([row], comments=None, ndmin=1) if row.strip() else np.zeros(0)


def _may_have_decimal_comma(data: bytes) -> bool:
    """Rules most text out, in a small part of the time that DECIMAL_COMMA would take."""
    breaks = BLANKS + b';"\n'
    shape = data.translate(bytes.maketrans(b"123456789" + breaks, b"0" * 9 + b" " * len(breaks)))
    return b"0,0" in shape and b" , " in b" " + shape.translate(None, b"0-+eE")


class _Lines:
    """Some whole lines, and where their fields lie. `first` is the number of the first."""

    def __init__(self, text: str, name: str, first: int, width: int) -> None:
        self._text, self._name, self._first = text, name, first
        data = self._without_comments()
        self._fields = data.translate(bytes.maketrans(SEPARATORS, b" " * len(SEPARATORS)))
        self._letters = letters = np.frombuffer(self._fields, np.uint8)
        is_end = letters == ord("\n")
        self._ends = np.flatnonzero(is_end)
        self._in_field = ~is_end & (letters != ord(" "))
        edges = np.flatnonzero(np.diff(self._in_field, prepend=False))
        self._field_starts, self.field_lengths = edges[::2], edges[1::2] - edges[::2]
        self._field_counts = np.diff(np.searchsorted(self._field_starts, self._ends), prepend=0)
        self._starts = np.append(0, self._ends[:-1] + 1)
        is_no_bit = self._in_field & (letters | 1 != ord("1"))
        self.has_only_bits = ~np.logical_or.reduceat(is_no_bit, self._starts)
        self._check_cells(data, width)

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
        if b"," not in data and b";" not in data:
            return
        cells = (b"\n" + data).translate(bytes.maketrans(b";", b","), BLANKS)
        if gap := EMPTY_CELL.search(cells):
            self.refuse(cells.count(b"\n", 1, gap.start()), "expected a number in every cell")
        for comma in DECIMAL_COMMA.finditer(b"\n" + data if _may_have_decimal_comma(data) else b""):
            line = int(np.searchsorted(self._ends, comma.start()))
            if not width == 2 == self._field_counts[line]:
                self.refuse(line, "its commas may be decimal ones; write decimal points")

    def have_field(self, is_wanted: NDArray[np.bool_]) -> NDArray[np.bool_]:
        """Whether each line has one of these fields."""
        found = np.zeros(len(self._ends), bool)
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
        digits = np.add.reduceat(self._in_field, self._starts, dtype=np.intp)
        lengths = np.where(self.has_only_bits, digits, self._field_counts)
        in_bits = np.repeat(self.has_only_bits, self._ends + 1 - self._starts)
        values = self._letters[in_bits & self._in_field] & 1
        if not self.has_only_bits.all():
            is_digit, bits = np.repeat(self.has_only_bits, lengths), values
            values = np.empty(len(is_digit))
            values[is_digit] = bits
            values[~is_digit] = self._numbers(self._letters[~in_bits].tobytes())
        return Rows(values, lengths[lengths > 0])


class _Digits:
    """Whether 1010 is four bits or one number, which is the same throughout a file."""

    def __init__(self, width: int, takes_soft: bool) -> None:
        self._width, self._takes_soft = width, takes_soft
        self._are_bits: Optional[bool] = None if takes_soft else True
        self._longest = 0

    def see(self, lines: _Lines) -> None:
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

    def rows(self, lines: _Lines) -> Rows:
        # In a file of nothing else, 10 and 11 may be soft values, but 1010 is bits.
        are_bits = self._longest not in (2, 3) if self._are_bits is None else self._are_bits
        rows, is_mixed = lines.rows(are_bits), lines.has_only_bits != are_bits
        if is_mixed.any() and not are_bits:
            is_mixed &= lines.have_field(lines.field_lengths > DIGITS_OF_32_BITS)
        if is_mixed.any() and self._takes_soft:
            lines.refuse(int(is_mixed.argmax()), "the file mixes soft values with runs of bits")
        return rows


def _rows(pieces: Iterable[bytes], name: str, width: int, takes_soft: bool) -> Iterator[Rows]:
    """The lines that hold numbers, as they arrive."""
    digits, first = _Digits(width, takes_soft), 1
    waiting: list[_Lines] = []
    for text in _whole_lines(pieces):
        waiting.append(lines := _Lines(text, name, first, width))
        first += len(lines.has_only_bits)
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
