# SPDX-License-Identifier: GPL-3.0-or-later
"""What the GNU Radio Companion blocks call. Scripts that GRC generated depend on these names."""
import inspect
import os
import re
import sys
from typing import Any, Callable, Mapping, Optional, Union

from gnuradio import gcd

from ._internal.callbacks import callback_code, watching_code  # noqa: F401 (for the templates)
from ._internal.follower import OPTION_KEYS, Follower, Row
from ._native import code, decoder, fec_decoder

Code = Union[code, str]
Parameters = Mapping[str, Any]

UNSET_WORDS = ("auto", "off")


def _calling_block() -> Optional[Any]:
    """GRC gives a template only values: no field's text, no path, and no way to refuse.

    It has no hook for those, so the block is found among the callers.
    """
    frame = inspect.currentframe()
    while frame is not None:
        for block in map(frame.f_locals.get, ("self", "variable_block")):
            if getattr(block, "is_block", False) is True:
                return block
        frame = frame.f_back
    return None


def type_of(key: str) -> str:
    """A parameter's type: text if it holds auto, off or a spec, which then need no quotes."""
    block: Any = _calling_block()
    text = block.params[key].get_value().strip()
    word = re.split("[:,]", text)[0]
    is_word = word in (*UNSET_WORDS, *(name for name, *_ in gcd.code_families()))
    # A variable named off must not set every field that is off, but it may well be an offset.
    is_meant = text != block.params[key].default or key == "offset"
    is_variable = is_meant and any(each.name == text for each in block.parent_flowgraph.blocks)
    return "string" if is_word and not is_variable else "raw"


def find_file(path: str) -> str:
    """A relative `path` that is not there may lie beside the flowgraph or its script."""
    block = _calling_block()
    origin = block.parent_flowgraph.grc_file_path if block else sys.argv[0]
    beside = os.path.join(os.path.dirname(origin or ""), path)
    return beside if not os.path.exists(path) and os.path.isfile(beside) else path


def optional(value: Any) -> Any:
    """None for auto and off."""
    return None if isinstance(value, str) and value in UNSET_WORDS else value


def unless_off(text: str) -> str:
    """For a tag's key or a sync word, which the blocks take as empty if there is none."""
    return "" if text == "off" else text


def parallel(
    ndim: int, dim1: int, dim2: int, make: Callable[..., Any], chosen: Code, **options: Any
) -> Any:
    """One FECAPI object, a list of `dim1`, or `dim1` lists of `dim2`, as gr-fec expects."""
    if ndim == 0:
        return make(chosen, **options)
    return [parallel(ndim - 1, dim2, 1, make, chosen, **options) for _ in range(dim1)]


def watch_variables(
    members: dict[str, Any], name: str, variables: Parameters, rows: list[Row]
) -> None:
    """Once the block `name` is among the flowgraph's `members`, made from these `variables`."""
    members[f"_{name}_follower"] = Follower(name, members[name], variables, rows)


def follow_variables(members: dict[str, Any], name: str, variables: Parameters) -> None:
    """GRC calls this also for a block that is bypassed, or not yet made."""
    if follower := members.get(f"_{name}_follower"):
        follower.follow(variables)


def _optional_fields(parameters: Parameters, *names: str) -> dict[str, Any]:
    return {name: optional(parameters[name]) for name in names}


def _options_of(parameters: Parameters) -> dict[str, Any]:
    return {name: parameters[name] for name in OPTION_KEYS if name in parameters}


def fec_decoder_value(parameters: Parameters) -> Any:
    return fec_decoder(parameters["code"], **_options_of(parameters))


def _check(make: Callable[..., object]) -> Callable[..., str]:
    """Turns `make`, which makes what a block would, into the type of a hidden parameter.

    GRC reports a failed assertion without its cause, so a refusal is put on the block.
    """

    def check(*arguments: Any, **options: Any) -> str:
        try:
            make(*arguments, **options)
        except (ValueError, TypeError, OSError) as error:
            block: Any = _calling_block()
            others = [each for key, each in block.params.items() if key != "check"]
            if not any(each.get_error_messages() for each in others):  # else that is the cause
                block.add_error_message(str(error))
        return "string"

    return check


@_check
def check_value(parameters: Parameters) -> None:
    """For a variable, whose error GRC would put behind the whole expression."""
    block: Any = _calling_block()
    block.parent_flowgraph.evaluate(block.value, local_namespace=block.namespace)


def _code_of(parameters: Parameters, polar: bool = False) -> code:
    made = code(parameters["code"])
    if polar and not made.is_polar and not made.spec.startswith("nr-"):
        raise ValueError(
            f"{made.spec!r} is not a polar or nr- code; use GCD Linear Encoder and GCD Decoder"
        )
    return made


def _decoder_of(parameters: Parameters, polar: bool = False) -> decoder:
    return decoder(_code_of(parameters, polar), **_options_of(parameters))


check_code, check_decoder = _check(_code_of), _check(_decoder_of)


@_check
def check_encoder(parameters: Parameters, polar: bool = False) -> None:
    word, frames = unless_off(parameters["sync_word"]), parameters["frames_per_word"]
    gcd.linear_encoder(_code_of(parameters, polar), sync_word=word, frames_per_word=frames)


@_check
def check_frame_sync(parameters: Parameters) -> None:
    word = unless_off(parameters["sync_word"]), parameters["frames_per_word"]
    gcd.frame_sync(parameters["code"], *word, parameters["bits_per_symbol"])


@_check
def check_link(parameters: Parameters) -> None:
    from .link.frames import frame_bytes

    frame_bytes(_decoder_of(parameters).code)


@_check
def check_receiver(parameters: Parameters, name: str, *fields: str) -> None:
    """The `fields` are those of the block `name`, if its signature does not tell."""
    make = getattr(gcd, name)
    given = _optional_fields(parameters, *(fields or inspect.signature(make).parameters))
    make(**{key: each for key, each in given.items() if each is not None})
