# SPDX-License-Identifier: GPL-3.0-or-later
"""Rows of results as text: aligned for a terminal, which is also Markdown, or CSV."""
import csv
import io
from typing import Any, Iterable, Mapping, Sequence

Row = Mapping[str, Any]

WIDEST_LINE, NAMING_COLUMNS = 100, 2


def format_cell(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.0f}" if 1000 <= abs(value) < 1e9 else f"{value:.3g}"
    return "-" if value is None else str(value)


def format_line(cells: Iterable[str], widths: Sequence[int]) -> str:
    return "| " + " | ".join(cell.ljust(width) for cell, width in zip(cells, widths)) + " |"


def _width(column: Sequence[str]) -> int:
    return max(3, *map(len, column))


def _joined(columns: Sequence[Sequence[str]]) -> str:
    widths = list(map(_width, columns))
    lines = list(zip(*columns))
    lines.insert(1, tuple("-" * width for width in widths))
    return "\n".join(format_line(line, widths) for line in lines)


def format_table(rows: Sequence[Row]) -> str:
    """One that is too wide comes in parts, each with the columns that name the rows."""
    if not rows:
        return ""
    columns = list(zip(rows[0], *([format_cell(each) for each in row.values()] for row in rows)))
    parts = [columns[: NAMING_COLUMNS + 1]]
    for column in columns[NAMING_COLUMNS + 1 :]:
        if sum(_width(each) + len(" | ") for each in [*parts[-1], column]) >= WIDEST_LINE:
            parts.append(columns[:NAMING_COLUMNS])
        parts[-1].append(column)
    return "\n\n".join(map(_joined, parts))


def _as_text(value: Any) -> Any:
    """Keeps a spreadsheet from running a cell as a formula."""
    risky = isinstance(value, str) and value.startswith(("=", "+", "-", "@", "\t", "\r"))
    return "'" + value if risky else value


def format_csv(rows: Sequence[Row]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerows([list(row) for row in rows[:1]])
    writer.writerows([_as_text(value) for value in row.values()] for row in rows)
    return text.getvalue()
