# SPDX-License-Identifier: GPL-3.0-or-later
"""What the GNU Radio Companion blocks call. Saved flowgraphs depend on these names.

GRC reports a failed assertion without its cause, but quotes an error in a parameter's type.
So each check takes a block's parameters and returns a type, or raises the ValueError that
the block would.
"""
from typing import Any, Callable, Mapping, Union

from ._native import code, decoder, decoder_option_names

Code = Union[code, str]
Parameters = Mapping[str, Any]


def check_code(parameters: Parameters, polar: bool = False) -> str:
    made = code(parameters["code"])
    if polar and not made.is_polar and not made.spec.startswith("nr-"):
        raise ValueError(
            f"{made.spec!r} is not a polar or nr- code; use GCD Linear Encoder and GCD Decoder"
        )
    return "string"


def check_decoder(parameters: Parameters, polar: bool = False) -> str:
    names = [*decoder_option_names(), "options"]
    decoder(parameters["code"], **{name: parameters[name] for name in names if name in parameters})
    return check_code(parameters, polar)


def check_link(parameters: Parameters) -> str:
    from .link.frames import frame_bytes

    frame_bytes(code(parameters["code"]))
    return check_decoder(parameters)


def parallel(
    ndim: int, dim1: int, dim2: int, make: Callable[..., Any], chosen: Code, **options: Any
) -> Any:
    """One FECAPI object, a list of `dim1`, or `dim1` lists of `dim2`, as gr-fec expects."""
    if ndim == 0:
        return make(chosen, **options)
    return [parallel(ndim - 1, dim2, 1, make, chosen, **options) for _ in range(dim1)]
