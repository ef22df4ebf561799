# SPDX-License-Identifier: GPL-3.0-or-later
"""Bytes with no header as floats, whose full scale is 1."""
from typing import Optional

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float32]

# Of each value, be it an I, a Q or audio: NumPy's kind, and the bytes.
TYPES = {
    "cu8": ("u", 1),
    "cs8": ("i", 1),
    "cu16": ("u", 2),
    "cs16": ("i", 2),
    "cs24": ("i", 3),
    "cu32": ("u", 4),
    "cs32": ("i", 4),
    "cf32": ("f", 4),
    "cf64": ("f", 8),
}
FORMATS = ("cu8", "cs8", "cs16", "cf32")  # that users name; the others occur in WAV and SigMF
LEAST_BYTES_TO_JUDGE = 1024
# In bits a byte, by which another format must be cheaper. On random bytes, none leads by 0.2.
LEAST_LEAD = 0.5
COST_OF_NOISE = 8.25  # in bits a byte: uniform bytes by _bits_per_byte(). Implausible floats get it


def to_floats(data: bytes, form: str, is_big_endian: bool = False) -> Floats:
    kind, size = TYPES[form]
    order = ">" if is_big_endian else "<"
    if size == 3:  # NumPy has no such integers, so each gains a low byte
        triples = np.frombuffer(data, np.uint8).reshape(-1, 3)
        data, size = np.pad(triples, [(0, 0), (0, 1) if is_big_endian else (1, 0)]).tobytes(), 4
    with np.errstate(all="ignore"):
        values = np.frombuffer(data, f"{order}{kind}{size}")
        if kind == "u":  # 32-bit floats would round the widest ones before the middle is taken off
            values = values.astype("f4" if size < 4 else "f8") - (2 ** (8 * size - 1) - 0.5)
        values = values.astype(np.float32)
    if kind != "f":
        values *= 2.0 ** (1 - 8 * size)
    return values


def bounded(values: Floats) -> Floats:
    """Bytes of another format may be any float, and one such would swamp a sum."""
    return np.asarray(np.clip(np.nan_to_num(values), -1e6, 1e6))


def are_floats(data: bytes) -> bool:
    """Integers that are read as floats scatter over 76 orders of magnitude."""
    values = np.abs(np.frombuffer(data[: len(data) // 4 * 4], "<f4"))
    with np.errstate(invalid="ignore"):
        values = values[values != 0]
        is_plausible = (values > 1e-12) & (values < 1e12)
    return len(values) >= LEAST_BYTES_TO_JUDGE // 4 and bool(is_plausible.mean() > 0.99)


def _bits_per_byte(data: bytes, form: str) -> float:
    """What the values, or else their steps, would take to store if they were Gaussian."""
    size = TYPES[form][1]
    values = to_floats(data[: len(data) // 4 * 4], form) * 2.0 ** (8 * size - 1)
    deviation = min(values.std(), (values[2:] - values[:-2]).std())
    deviation = max(deviation, abs(values.mean()))  # no radio has a large constant part
    return float(np.log2(max(np.sqrt(2 * np.pi * np.e) * deviation, 1))) / size


def likelier_format(data: bytes, taken: str) -> Optional[str]:
    """The format that these samples plainly have, if it is not the one `taken`."""
    if are_floats(data):
        return None if taken == "cf32" else "cf32"
    if len(data.strip(b"\0")) < LEAST_BYTES_TO_JUDGE:
        return None
    costs = {form: _bits_per_byte(data, form) for form in ("cu8", "cs8", "cs16")}
    best = min(costs, key=costs.__getitem__)
    if {best, taken} == {"cu8", "cs8"}:
        # Overload in the one looks like a weak signal in the other, but for what lies between.
        values = np.frombuffer(data, TYPES[taken][0] + "1")
        between = values[(values > values.min()) & (values < values.max())].tobytes()
        if len(between) < LEAST_BYTES_TO_JUDGE:
            return None
        costs = {form: _bits_per_byte(between, form) for form in (best, taken)}
    return best if costs[best] + LEAST_LEAD < costs.get(taken, COST_OF_NOISE) else None
