# SPDX-License-Identifier: GPL-3.0-or-later
"""Tables of frames, as pandas and MATLAB write them: with labels, or a frame in each column."""
import warnings
from itertools import chain
from typing import Any, Iterator, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import InputWarning

LEAST_LABELS = 3  # 0 and 1 may be bits, but 0, 1 and 2 are none


class Rows(NamedTuple):
    """The values of some rows in one run, and how many each row has. None is empty."""

    values: NDArray[Any]
    lengths: NDArray[np.intp]

    def starts(self) -> NDArray[np.intp]:
        return np.cumsum(self.lengths) - self.lengths


def _counts_up(values: NDArray[Any]) -> bool:
    return values[0] in (0, 1) and np.array_equal(values, values[0] + np.arange(len(values)))


def _opening(batches: Iterator[Rows], width: int) -> Rows:
    """The first rows, less a header that numbers the columns.

    It waits for more than one only where the first may begin with an index.
    """
    values, lengths = np.zeros(0, np.uint8), np.zeros(0, np.intp)
    has_header = False
    for batch in batches:
        values, lengths = np.append(values, batch.values), np.append(lengths, batch.lengths)
        if not has_header and len(lengths) and lengths[0] >= max(width, LEAST_LABELS):
            has_header = _counts_up(values[: lengths[0]])
            if has_header:
                values, lengths = values[lengths[0] :], lengths[1:]
        if len(lengths) and (lengths[0] != width + 1 or len(lengths) >= LEAST_LABELS):
            break
    return Rows(values, lengths)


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
        whole = np.flatnonzero(rows.lengths == width)
        for row in whole[(values + rows.starts()[whole]) % width != 0]:
            raise ValueError(
                f"{name!r}, row {count + row + 1}: its {width} values begin inside a frame; "
                "an earlier row may have an empty cell, or one too many"
            )
        count, values = count + len(rows.lengths), values + len(rows.values)
        yield rows


def without_labels(batches: Iterator[Rows], name: str, width: int) -> Iterator[Rows]:
    """Takes off a header and an index that count up. Refuses a table that reads two ways."""
    opening = _opening(batches, width)
    if len(opening.lengths) == 0:
        return
    length, labels = int(opening.lengths[0]), opening.values[opening.starts()[:LEAST_LABELS]]
    drops_index = length == width + 1 and _counts_up(labels)
    count, is_table, has_index = 0, True, True
    for rows in chain([opening], batches):
        odd_rows = np.flatnonzero(rows.lengths != length)
        if drops_index and len(odd_rows):
            row = count + odd_rows[0] + 1
            raise ValueError(f"{name!r}, row {row}: expected an index and {width} values")
        is_table = is_table and len(odd_rows) == 0
        has_index = has_index and np.array_equal(
            rows.values[rows.starts()], np.arange(len(rows.lengths)) + count + labels[0]
        )
        count += len(rows.lengths)
        yield Rows(np.delete(rows.values, rows.starts()), rows.lengths - 1) if drops_index else rows
    if is_table and not drops_index:
        _check_shape(name, count, length, has_index, width)
