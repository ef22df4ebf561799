# SPDX-License-Identifier: GPL-3.0-or-later
"""What the GNU Radio Companion blocks call. Saved flowgraphs depend on these names.

GRC reports a failed assertion without its cause. So each block ends with a hidden parameter
whose type is one of these checks, which makes what the block would and reports any refusal.
"""
import inspect
import os
import re
import sys
from typing import Any, Callable, Mapping, Optional, Union

from gnuradio import gcd

from ._native import code, decoder, decoder_option_names

Code = Union[code, str]
Parameters = Mapping[str, Any]

UNSET_WORDS = ("auto", "off")


def _block_being_checked() -> Optional[Any]:
    """GRC hands a check only values, so the block has to be found among its callers."""
    frame = inspect.currentframe()
    while frame is not None:
        for block in map(frame.f_locals.get, ("self", "variable_block")):
            if getattr(block, "is_block", False) is True:
                return block
        frame = frame.f_back
    return None


def type_of(key: str) -> str:
    """A parameter's type: text if it holds auto, off or a spec, which then need no quotes."""
    block: Any = _block_being_checked()
    text = block.params[key].get_value().strip()
    word = re.split("[:,]", text)[0]
    is_word = word in (*UNSET_WORDS, *(name for name, *_ in gcd.code_families()))
    # A variable named off must not set every field that is off, but it may well be an offset.
    is_meant = text != block.params[key].default or key == "offset"
    is_variable = is_meant and any(each.name == text for each in block.parent_flowgraph.blocks)
    return "string" if is_word and not is_variable else "raw"


def optional(value: Any) -> Any:
    """None for auto and off."""
    return None if isinstance(value, str) and value in UNSET_WORDS else value


def unless_off(text: str) -> str:
    """For a tag's key or a sync word, which the blocks take as empty if there is none."""
    return "" if text == "off" else text


def check(make: Callable[[Any], object]) -> str:
    """Calls make(gcd). Raised, its error would stand behind a line of GRC's own."""
    try:
        make(gcd)
    except (ValueError, TypeError, OSError) as error:
        block = _block_being_checked()
        if block is None:
            raise
        others = [each for key, each in block.params.items() if key != "check"]
        if not any(each.get_error_messages() for each in others):  # else that is the cause
            block.add_error_message(str(error))
    return "string"


def _code_of(parameters: Parameters, polar: bool) -> code:
    made = code(parameters["code"])
    if polar and not made.is_polar and not made.spec.startswith("nr-"):
        raise ValueError(
            f"{made.spec!r} is not a polar or nr- code; use GCD Linear Encoder and GCD Decoder"
        )
    return made


def _decoder_of(parameters: Parameters, polar: bool = False) -> decoder:
    names = [*decoder_option_names(), "options"]
    options = {name: parameters[name] for name in names if name in parameters}
    return decoder(_code_of(parameters, polar), **options)


def check_value() -> str:
    """For a variable, whose error GRC would put behind the whole expression."""
    block: Any = _block_being_checked()
    return check(
        lambda _: block
        and block.parent_flowgraph.evaluate(block.value, local_namespace=block.namespace)
    )


def check_code(parameters: Parameters, polar: bool = False) -> str:
    return check(lambda _: _code_of(parameters, polar))


def check_encoder(parameters: Parameters, polar: bool = False) -> str:
    word, frames = unless_off(parameters["sync_word"]), parameters["frames_per_word"]
    return check(
        lambda _: gcd.linear_encoder(
            _code_of(parameters, polar), sync_word=word, frames_per_word=frames
        )
    )


def check_frame_sync(parameters: Parameters) -> str:
    word = unless_off(parameters["sync_word"]), parameters["frames_per_word"]
    return check(lambda _: gcd.frame_sync(parameters["code"], *word, parameters["bits_per_symbol"]))


def check_decoder(parameters: Parameters, polar: bool = False) -> str:
    return check(lambda _: _decoder_of(parameters, polar))


def check_link(parameters: Parameters) -> str:
    from .link.frames import frame_bytes

    return check(lambda _: frame_bytes(_decoder_of(parameters).code))


def check_receiver(name: str, parameters: Parameters) -> str:
    make = getattr(gcd, name)
    given = {key: optional(parameters[key]) for key in inspect.signature(make).parameters}
    return check(lambda _: make(**{key: each for key, each in given.items() if each is not None}))


def find_file(path: str) -> str:
    """A relative `path` that is not there may lie beside the flowgraph or its script."""
    block = _block_being_checked()
    origin = block.parent_flowgraph.grc_file_path if block else sys.argv[0]
    beside = os.path.join(os.path.dirname(origin or ""), path)
    return beside if not os.path.exists(path) and os.path.isfile(beside) else path


def parallel(
    ndim: int, dim1: int, dim2: int, make: Callable[..., Any], chosen: Code, **options: Any
) -> Any:
    """One FECAPI object, a list of `dim1`, or `dim1` lists of `dim2`, as gr-fec expects."""
    if ndim == 0:
        return make(chosen, **options)
    return [parallel(ndim - 1, dim2, 1, make, chosen, **options) for _ in range(dim1)]
