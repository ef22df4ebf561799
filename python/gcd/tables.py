# SPDX-License-Identifier: GPL-3.0-or-later
"""Rows of results as text: aligned for a terminal, which is also Markdown, or CSV."""
import csv
import io
from typing import Any, Iterable, Mapping, Sequence

Row = Mapping[str, Any]


def format_cell(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.0f}" if 1000 <= abs(value) < 1e9 else f"{value:.3g}"
    return "-" if value is None else str(value)


def format_line(cells: Iterable[str], widths: Sequence[int]) -> str:
    return "| " + " | ".join(cell.ljust(width) for cell, width in zip(cells, widths)) + " |"


def format_table(rows: Sequence[Row]) -> str:
    if not rows:
        return ""
    lines = [list(rows[0])] + [[format_cell(value) for value in row.values()] for row in rows]
    widths = [max(3, *map(len, column)) for column in zip(*lines)]
    lines.insert(1, ["-" * width for width in widths])
    return "\n".join(format_line(line, widths) for line in lines)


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
