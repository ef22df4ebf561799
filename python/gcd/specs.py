# SPDX-License-Identifier: GPL-3.0-or-later
"""Spec strings from Python values."""
import os
from typing import Any


def _to_text(value: Any) -> str:
    if isinstance(value, (str, os.PathLike)):
        text = os.fsdecode(value)
        return '"' + text.replace('"', '""') + '"' if set(text) & set(',"') else text
    if hasattr(value, "__iter__"):
        return "/".join(str(item) for item in value)
    return str(value).lower()


def _is_unset(value: Any) -> bool:
    return value is None or value is False or (isinstance(value, str) and value in ("", "default"))


def polar_spec(n: int, k: int, **options: Any) -> str:
    """The spec of a polar code. Options that are None, False, "" or "default" are left out.

    `frozen` and `frozen_values` may be sequences or file names.
    """
    return ",".join(
        [f"polar:{n},{k}"]
        + [f"{name}={_to_text(value)}" for name, value in options.items() if not _is_unset(value)]
    )
