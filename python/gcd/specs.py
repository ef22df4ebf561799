# SPDX-License-Identifier: GPL-3.0-or-later
"""Spec strings from Python values."""
import os
from numbers import Integral, Real
from typing import Any, Union

import numpy as np

from ._native import code, crc_length, with_steps


def _number(value: Any) -> str:
    """Masks hold bools, and loadmat and loadtxt give floats."""
    is_whole = isinstance(value, Integral) or (isinstance(value, Real) and value % 1 == 0)
    return str(int(value)) if is_whole else str(value)


def _to_text(value: Any) -> str:
    if isinstance(value, (str, os.PathLike)):
        text = os.fsdecode(value)
        return '"' + text.replace('"', '""') + '"' if set(text) & set(',"') else text
    if hasattr(value, "__iter__"):
        items = np.squeeze(value if isinstance(value, np.ndarray) else list(value))
        if items.ndim > 1:
            raise ValueError(f"expected one list of numbers but the shape is {items.shape}")
        return "/".join(map(_number, items.ravel().tolist()))
    return str(value).lower()


def _is_unset(value: Any) -> bool:
    return value is None or value is False or (isinstance(value, str) and value in ("", "default"))


def _named(options: dict[str, Any]) -> list[str]:
    """Registers read better in hexadecimal. `reflect=False` overrides a name's own."""
    texts = {
        name: hex(value)
        if name in ("init", "xorout") and isinstance(value, Integral)
        else _to_text(value)
        for name, value in options.items()
        if not _is_unset(value) or (name == "reflect" and value is False)
    }
    return [f"{name}={text}" for name, text in texts.items()]


def _crc_text(crc: Any) -> Any:
    if not isinstance(crc, Integral) or crc is False:
        return crc
    if int(crc) <= 64:
        raise ValueError(
            f"crc is {crc}, which may be a length or a polynomial; "
            "give a name such as 'crc11', or text such as '0xB'"
        )
    return hex(crc)


def polar_spec(n: int, k: int, **options: Any) -> str:
    """The spec of a polar code. Options that are None, False, "" or "default" are left out.

    `frozen` and `frozen_values` may be sequences or file names, and `crc` an integer.
    `construction="auto"` is left out too.
    """
    if "crc" in options:
        options["crc"] = _crc_text(options["crc"])
    if options.get("construction") == "auto":
        del options["construction"]
    return ",".join([f"polar:{n},{k}", *_named(options)])


def crc_spec(k: int, crc: Union[str, int], **options: Any) -> str:
    """The spec of `k` payload bits and their CRC, with any init, xorout, reflect, bit_order."""
    text = _crc_text(crc)
    return ",".join([f"crc:{k + crc_length(text)},{k},poly={text}", *_named(options)])


def _step_text(name: str, value: Any) -> str:
    if name == "outer_crc":
        return str(_crc_text(value))
    if name != "offset" or isinstance(value, str):
        return value if isinstance(value, str) else _to_text(value)
    if isinstance(value, Integral):
        return hex(value)
    if not np.isin(value, (0, 1)).all():
        raise ValueError("offset must be a number, or a list of bits that are 0 or 1")
    return _to_text(value).replace("/", "")


def derived_code(inner: Union[code, str], **steps: Any) -> code:
    """A new code from a code or spec, by the steps in the order given.

    payload:   "first", "last", or the position of each payload bit
    shorten:   positions that are fixed at 0 and not sent
    puncture:  positions that are not sent
    outer_crc: ends the payload, such as "crc-16/kermit" or "crc16,init=0xFFFF"
    offset:    n bits, or a number that ends with the codeword, added to every codeword
    whitening: a sequence's name
    interleaver: "triangular" or "random", which QAM needs

    Steps that are None, "", "none" or "default" are left out.
    """
    result = code(inner)
    for name, value in steps.items():
        text = "" if _is_unset(value) else _step_text(name, value)
        if text not in ("", "none"):
            result = with_steps(result, f"{name}={text}")
    return result
