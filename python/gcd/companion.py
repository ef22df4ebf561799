# SPDX-License-Identifier: GPL-3.0-or-later
"""What the GNU Radio Companion blocks call. Saved flowgraphs depend on these names.

GRC reports a failed assertion without its cause, but quotes the error of a port's
multiplicity. So each check returns 1, or raises the ValueError that the block would.
"""
from typing import Any, Callable, Union

from ._native import code, decoder

Code = Union[code, str]


def check_code(chosen: Code, polar: bool = False) -> int:
    made = code(chosen)
    if polar and not made.is_polar and not made.spec.startswith("nr-"):
        raise ValueError(f"{made.spec!r} is not a polar or nr- code; use GCD Linear Encoder and GCD Decoder")
    return 1


def check_decoder(chosen: Code, polar: bool = False, **options: Any) -> int:
    decoder(chosen, **options)
    return check_code(chosen, polar)


def check_link_code(chosen: Code, **options: Any) -> int:
    from .link.frames import frame_bytes
    frame_bytes(code(chosen))
    return check_decoder(chosen, **options)


def parallel(ndim: int, dim1: int, dim2: int, make: Callable[..., Any], chosen: Code, **options: Any) -> Any:
    """One FECAPI object, a list of `dim1`, or `dim1` lists of `dim2`, as gr-fec expects."""
    if ndim == 0:
        return make(chosen, **options)
    return [parallel(ndim - 1, dim2, 1, make, chosen, **options) for _ in range(dim1)]
