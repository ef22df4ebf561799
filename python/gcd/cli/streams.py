# SPDX-License-Identifier: GPL-3.0-or-later
"""Files and pipes of bits or soft values, in GNU Radio's raw formats, text and .npy."""
import argparse
import io
import sys
from contextlib import contextmanager, nullcontext
from itertools import chain
from pathlib import Path
from typing import Any, BinaryIO, Callable, ContextManager, Iterable, Iterator, Optional

import numpy as np
from numpy.typing import NDArray

from .._internal.files import replacing
from . import text_numbers

Values = NDArray[Any]

RAW_TYPES = {
    "bits": np.uint8,
    "packed": np.uint8,
    "float": np.float32,
    "float64": np.float64,
    "int8": np.int8,
}
SOFT_FORMS = ("float", "float64", "int8")
PIECE = 1 << 20
NPY_MAGIC = b"\x93NUMPY"


def add_arguments(parser: argparse.ArgumentParser, inputs: list[str], outputs: list[str]) -> None:
    parser.add_argument(
        "-i", "--input", default="-", help="a file, or - for standard input (default)"
    )
    parser.add_argument(
        "-o", "--output", default="-", help="a file, or - for standard output (default)"
    )
    parser.add_argument(
        "--input-format",
        choices=inputs,
        help=f"default: {inputs[0]}, unless it is plainly bits or text; .npy is always recognised",
    )
    parser.add_argument(
        "--output-format",
        choices=outputs,
        default=outputs[0],
        help=f"default: {outputs[0]}; an output named *.npy gets a row per frame",
    )


class Reader:
    """Whole frames of values. Bits are unsigned bytes; soft values are signed."""

    def __init__(self, name: str, form: Optional[str], width: int, usual_form: str) -> None:
        """Without a `form`, the input is of the `usual_form` unless its content rules that out."""
        self._file = open(sys.stdin.fileno() if name == "-" else name, "rb", closefd=name != "-")
        self._name, self._form, self._width = name, form or usual_form, width
        self._may_guess, self._takes_soft = form is None, usual_form in SOFT_FORMS
        self.rest: Values = np.zeros(0, np.uint8)  # after the last whole frame

    def frames(self) -> Iterator[Values]:
        """Whatever has arrived, so that a pipe's frames are not held back."""
        with self._file:
            for values in self._values():
                values = np.concatenate([self.rest, values]) if len(self.rest) else values
                whole = len(values) - len(values) % self._width
                self.rest = values[whole:]
                if whole:
                    yield values[:whole].reshape(-1, self._width)

    def rest_is_filler(self) -> bool:
        """Whether what is left over, if anything, only fills up the last packed byte."""
        return len(self.rest) < (8 if self._form == "packed" else 1) and not self.rest.any()

    def _opening(self) -> bytes:
        """Reads until the form can be told, which only silence puts off for long."""
        opening = b""
        while more := self._file.read1(PIECE):
            opening += more
            may_be_npy = len(opening) < len(NPY_MAGIC) and NPY_MAGIC.startswith(opening)
            too_short = len(opening) < 8 and (self._takes_soft or max(opening) > 1)
            silent = self._takes_soft and len(opening) < PIECE and not opening.strip(b"\0")
            if not may_be_npy and not (self._may_guess and (too_short or silent)):
                break
        return opening

    def _values(self) -> Iterator[Values]:
        opening = self._opening()
        if opening.startswith(NPY_MAGIC):
            values = self._from_npy(opening)
            yield from np.array_split(values, 1 + values.nbytes // PIECE)  # each fits the cache
            return
        if self._may_guess and np.frombuffer(opening, np.uint8).max(initial=0) == 1:
            self._form = "bits"  # as floats they would all be below 1e-37
        elif self._may_guess and text_numbers.looks_like_text(opening):
            self._form = "text"
        pieces = chain([opening], iter(lambda: self._file.read1(PIECE), b""))
        yield from self._from_text(pieces) if self._form == "text" else self._from_raw(pieces)

    def _from_raw(self, pieces: Iterable[bytes]) -> Iterator[Values]:
        size, pending = np.dtype(RAW_TYPES[self._form]).itemsize, b""
        for piece in pieces:
            pending += piece
            whole = len(pending) - len(pending) % size
            yield self._checked(np.frombuffer(pending[:whole], RAW_TYPES[self._form]))
            pending = pending[whole:]
        if pending:
            raise ValueError(f"{self._name!r} ends inside a value of {size} bytes")

    def _from_text(self, pieces: Iterable[bytes]) -> Iterator[Values]:
        """Text whose first frames hold nothing but 0 and 1 is bits."""
        batches = text_numbers.read(pieces, self._name, self._width, self._takes_soft)
        opening = np.zeros(0, np.uint8)
        for values in batches:
            opening = np.concatenate([opening, values])
            if len(opening) >= self._width and (opening.any() or not self._takes_soft):
                break
        are_bits = not self._takes_soft or ((opening == 0) | (opening == 1)).all()
        for values in chain([opening], batches):
            yield self._checked(values, are_bits=True) if are_bits else values

    def _from_npy(self, opening: bytes) -> Values:
        file: BinaryIO = self._file
        if file.seekable():
            file.seek(-len(opening), io.SEEK_CUR)
        else:
            file = io.BytesIO(opening + file.read())
        try:
            array = np.load(file, allow_pickle=False)
        except (ValueError, EOFError, SyntaxError) as error:
            raise ValueError(
                f"{self._name!r} is not a whole .npy file of numbers: {error}"
            ) from None
        packed = self._form == "packed"
        if array.dtype.kind not in "biuf" or (
            array.ndim > 1 and array.shape[-1] != self._width and not packed
        ):
            raise ValueError(
                f"{self._name!r} holds {array.dtype} of shape {array.shape} but must "
                f"hold real numbers, flat or in rows of {self._width}"
            )
        if array.dtype.kind in "if" and self._form in SOFT_FORMS:
            return np.asarray(array.ravel())
        return self._checked(array.ravel(), are_bits=not packed)

    def _checked(self, values: Values, are_bits: bool = False) -> Values:
        if self._form in SOFT_FORMS and not are_bits:
            return values
        largest = 255 if self._form == "packed" else 1
        if values.dtype == np.uint8 and values.max(initial=0) <= largest:
            return np.unpackbits(values) if self._form == "packed" else values
        with np.errstate(invalid="ignore"):
            wrong = values[(values != values.astype(np.uint8)) | (values > largest)]
        if len(wrong):
            raise ValueError(
                f"{self._name!r} holds {wrong[0]} but bits must be 0 or 1; "
                "for whole bytes use --input-format packed"
            )
        return self._checked(values.astype(np.uint8), are_bits)


def opened(name: str) -> ContextManager[BinaryIO]:
    return nullcontext(sys.stdout.buffer) if name == "-" else replacing(Path(name))


def as_text(rows: Values, forms: list[str], delimiter: str) -> bytes:
    """What np.savetxt() writes, without its microseconds for each row."""
    return ((delimiter.join(forms) + "\n") * len(rows) % tuple(rows.ravel().tolist())).encode()


def _bits_as_text(rows: Values, delimiter: str) -> bytes:
    letters = np.full((len(rows), 2 * rows.shape[1]), ord(delimiter), np.uint8)
    letters[:, ::2], letters[:, -1] = rows + ord("0"), ord("\n")
    return letters.tobytes()


@contextmanager
def writer(name: str, form: str, width: int) -> Iterator[Callable[[Values], None]]:
    """Gives a function that takes rows of bits, or of soft values for "float" and "soft text"."""
    kind = RAW_TYPES[{"text": "bits", "soft text": "float"}.get(form, form)]
    kept: Optional[list[Values]] = [np.zeros((0, width), kind)] if name.endswith(".npy") else None
    spare: Values = np.zeros(0, np.uint8)
    delimiter = "," if name.endswith(".csv") else " "

    def write(rows: Values) -> None:
        nonlocal spare
        values = rows.astype(kind, copy=False)
        if kept is not None:
            kept.append(values)
            return
        if form == "packed":
            bits = np.concatenate([spare, values.ravel()])
            whole = len(bits) - len(bits) % 8
            values, spare = np.packbits(bits[:whole]), bits[whole:]
        if form == "text":
            file.write(_bits_as_text(values, delimiter))
        elif form == "soft text":
            file.write(as_text(values, ["%.7g"] * width, delimiter))
        else:
            file.write(np.ascontiguousarray(values).data)
        file.flush()

    with opened(name) as file:
        yield write
        if kept is not None:
            rows = np.concatenate(kept)
            np.save(file, np.packbits(rows) if form == "packed" else rows)
        file.write(np.packbits(spare).tobytes())
