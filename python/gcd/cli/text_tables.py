# SPDX-License-Identifier: GPL-3.0-or-later
"""Tables of frames, as pandas and MATLAB write them: with labels, or a frame in each column."""
import warnings
from itertools import chain
from typing import Iterator, Sequence

from .. import InputWarning

Rows = list[list[float]]

LEAST_LABELS = 3  # 0 and 1 may be bits, but 0, 1 and 2 are none


def _counts_up(values: Sequence[float]) -> bool:
    return values[0] in (0, 1) and all(each == values[0] + at for at, each in enumerate(values))


def _opening(batches: Iterator[Rows], width: int) -> Rows:
    """The first rows, less a header that numbers the columns.

    It waits for more than one only where the first may begin with an index.
    """
    rows: Rows = []
    has_header = False
    for batch in batches:
        rows += batch
        if not has_header and rows and len(rows[0]) >= max(width, LEAST_LABELS):
            has_header = _counts_up(rows[0])
            del rows[:has_header]
        if rows and (len(rows[0]) != width + 1 or len(rows) >= LEAST_LABELS):
            break
    return rows


def _check_shape(name: str, count: int, length: int, has_index: bool, width: int) -> None:
    """Of a table of `count` rows of one `length`, which was read as one run of values."""
    if length in (1, width) or count < 2:
        return
    shape = f"{name!r} has {count} rows of {length} values, but a frame has {width}"
    if count == width:
        raise ValueError(f"{shape}; each column may be a frame, so write a frame in each row")
    if has_index and count >= LEAST_LABELS:
        raise ValueError(f"{shape}; its first column may be an index, so leave that out")
    if length % width and width % length:
        warnings.warn(f"{shape}; its frames do not begin with its rows", InputWarning)


def checked_for_shifts(batches: Iterator[Rows], name: str, width: int) -> Iterator[Rows]:
    """Refuses a row that is as long as a frame, and yet would not be read as one."""
    count, values = 0, 0
    for rows in batches:
        for count, row in enumerate(rows, count + 1):
            if len(row) == width and values % width:
                raise ValueError(
                    f"{name!r}, row {count}: its {width} values begin inside a frame; "
                    "an earlier row may have an empty cell, or one too many"
                )
            values += len(row)
        yield rows


def without_labels(batches: Iterator[Rows], name: str, width: int) -> Iterator[Rows]:
    """Takes off a header and an index that count up. Refuses a table that reads two ways."""
    opening = _opening(batches, width)
    if not opening:
        return
    length, first_index = len(opening[0]), opening[0][0]
    drops_index = length == width + 1 and _counts_up([row[0] for row in opening[:LEAST_LABELS]])
    count, is_table, has_index = 0, True, True
    for rows in chain([opening], batches):
        for row in rows:
            is_table &= len(row) == length
            has_index &= row[0] == first_index + count
            count += 1
            if drops_index and not is_table:
                raise ValueError(f"{name!r}, row {count}: expected an index and {width} values")
        yield [row[1:] for row in rows] if drops_index else rows
    if is_table and not drops_index:
        _check_shape(name, count, length, has_index, width)
