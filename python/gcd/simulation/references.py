# SPDX-License-Identifier: GPL-3.0-or-later
"""Error-rate curves from CSV files: published ones, as people head them, and our own."""
import csv
import math
import re
from pathlib import Path
from typing import Iterator, NamedTuple, Optional, Sequence

from .._internal.old_specs import with_old_construction
from .._internal.text import decoded

# By the key that _key_of() makes of a column's name.
COLUMNS = {
    "fer": ("fer", "bler", "wer", "cer", "per", "frameerrorrate", "blockerrorrate"),
    "ber": ("ber", "biterrorrate"),
    "frame_errors": ("frameerrors", "blockerrors", "fe"),
    "ebn0": ("ebn0", "ebno"),
    "esn0": ("esn0", "esno"),
    "inv-sigma2": ("invsigma2", "1sigma2"),
}
NAMES_OF_A_CURVE = ("code", "decoder", "channel", "modulation")


class Reference(NamedTuple):
    values: list[float]
    fers: list[float]
    frame_errors: list[Optional[float]]


class Row(NamedTuple):
    value: float
    fer: float
    frame_errors: Optional[float]
    ber: float  # NaN if not given
    names: tuple[str, ...]  # NAMES_OF_A_CURVE


def _split(line: str, delimiter: str) -> list[str]:
    cells = line.split() if delimiter == " " else next(csv.reader([line], delimiter=delimiter), [])
    return [cell.strip().strip("\"'") for cell in cells]


def _key_of(name: str) -> str:
    key = re.sub(r"(in)?db$", "", re.sub(r"[^a-z0-9]", "", name.lower()))
    return next((column for column, keys in COLUMNS.items() if key in keys), key)


def _find_header(lines: Sequence[str], axis: str) -> tuple[int, str, list[str]]:
    """A title may speak of the FER too, so the first line that also has the axis wins."""
    lacking = None
    for index, line in enumerate(lines):
        for delimiter in ",;\t| ":
            cells = _split(re.sub(r"\s*[(\[]dB[)\]]|^[#%]\s*", "", line, flags=re.I), delimiter)
            names = list(map(_key_of, cells))
            if "fer" in names and (axis in names or {"axis", "value"} <= set(names)):
                return index, delimiter, names
            if "fer" in names and (delimiter != " " or not lacking):
                lacking = index + 1
    if lacking is None:
        raise ValueError("expected a header line with a column 'fer' or 'bler'")
    column = axis if axis == "probability" else axis.replace("-", "_") + "_db"
    raise ValueError(f"line {lacking}: expected a column {column!r}, to match the simulation")


def _row_of(cells: dict[str, str], axis: str) -> Row:
    def number(name: str, otherwise: str = "") -> float:
        # A comma inside a cell of such a file can only be a decimal one.
        text = cells.get(name) or otherwise
        return float(text.replace(",", ".").replace("\N{MINUS SIGN}", "-"))

    def optional(name: str) -> float:
        try:
            return number(name)
        except ValueError:
            return math.nan

    value, fer = number(axis if axis in cells else "value"), number("fer")
    if not math.isfinite(value) or not 0 <= fer <= 1 or cells.get("axis", axis) != axis:
        raise ValueError
    errors = number("frame_errors", "nan")
    if cells.get("formatversion") in ("1", "2"):
        cells["code"] = with_old_construction(cells.get("code", ""))
    names = tuple(cells.get(name, "") for name in NAMES_OF_A_CURVE)
    return Row(value, fer, errors if errors > 0 else None, optional("ber"), names)


def _rows_of(lines: Sequence[str], axis: str) -> Iterator[Row]:
    header, delimiter, names = _find_header(lines, axis)
    for number, line in enumerate(lines[header + 1 :], header + 2):
        cells = _split(line, delimiter)
        if not any(cells) or line.startswith("# "):
            continue
        try:
            if any(cells[len(names) :]):
                raise ValueError
            yield _row_of(dict(zip(names, cells)), axis)
        except ValueError:
            raise ValueError(
                f"line {number}: expected {axis} and a fer from 0 to 1 but found {line[:80]!r}"
            ) from None


def read_rows(path: Path, axis: str) -> list[Row]:
    try:
        text = "".join(decoded([Path(path).read_bytes()]))
        rows = list(_rows_of(text.splitlines(), axis))
        if not rows:
            raise ValueError("expected rows below the header")
        return rows
    except (ValueError, csv.Error) as error:
        raise ValueError(f"file {str(path)!r}: {error}") from None


def read_reference(path: Path, axis: str = "ebn0") -> Reference:
    """A CSV with columns such as "Eb/N0" and "FER"; or one of our own."""
    rows = read_rows(path, axis)
    return Reference(
        [row.value for row in rows], [row.fer for row in rows], [row.frame_errors for row in rows]
    )
