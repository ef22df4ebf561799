# SPDX-License-Identifier: GPL-3.0-or-later
"""Spec strings from Python values."""
import os
import re
from numbers import Integral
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

    `frozen` and `frozen_values` may be sequences or file names, and `crc` an integer.
    """
    if isinstance(options.get("crc"), Integral) and options["crc"] is not False:
        if options["crc"] <= 64:
            raise ValueError(
                f"crc is {options['crc']}, which may be a length or a polynomial; "
                "give a name such as 'crc11', or text such as '0xB'"
            )
        options["crc"] = hex(options["crc"])
    return ",".join(
        [f"polar:{n},{k}"]
        + [f"{name}={_to_text(value)}" for name, value in options.items() if not _is_unset(value)]
    )


def files_named_in(spec: str) -> list[str]:
    """All that may be a file's name: what follows the colon, and each option's value."""
    body = spec.strip().partition(":")[2]
    values = re.findall(r'=(?:"((?:[^"]|"")*)"|(.*?)(?=,[a-zA-Z_ -]+=|$))', body)
    return [body] + [quoted.replace('""', '"') or plain.strip() for quoted, plain in values]
