# SPDX-License-Identifier: GPL-3.0-or-later
"""Passes changes of GRC's variables on to a running block, or logs why they have no effect.

A parameter changes through the block's `set_option()` if it is a decoder option, or else through
its `set_KEY()`. Nothing is raised, since an exception in a slider's callback aborts a Qt program.
"""
import inspect
import logging
import reprlib
import threading
from typing import Any, Callable, Iterable, Mapping

import numpy as np
from gnuradio import gr

from .._native import decoder_option_names, option_texts
from .text import harmless

OPTION_KEYS = (*decoder_option_names(), "options")
LOG = logging.getLogger("gnuradio.gcd")  # GNU Radio's own writes amid a flowgraph's output

Values = Mapping[str, Any]
Row = tuple[str, str, Callable[..., Any]]  # a parameter's key, its label and its expression


def _plain(value: Any) -> Any:
    return value.tolist() if isinstance(value, (np.ndarray, np.generic)) else value


def _is_same(one: Any, other: Any) -> bool:
    try:
        return one is other or bool(_plain(one) == _plain(other))
    except ValueError:  # arrays within a list
        return False


class _Parameter:
    """It keeps its variables and not its value, which may take long to work out."""

    def __init__(self, row: Row, variables: Values) -> None:
        self.key, self.label, self._expression = row
        names = inspect.signature(self._expression).parameters
        self._asked = self._in_force = {name: variables[name] for name in names}

    def ask(self, variables: Values) -> bool:
        """Whether any of its own variables has changed."""
        before, self._asked = self._asked, {name: variables[name] for name in self._asked}
        return not all(_is_same(before[name], self._asked[name]) for name in before)

    def accept(self) -> None:
        self._in_force = self._asked

    def is_pending(self) -> bool:
        return self._asked is not self._in_force

    def asked(self) -> Any:
        return self._expression(**self._asked)

    def in_force(self) -> Any:
        return self._expression(**self._in_force)


class Follower:
    def __init__(self, name: str, block: Any, variables: Values, rows: Iterable[Row]) -> None:
        self._name, self._block, self._lock = name, block, threading.Lock()
        self._parameters = [_Parameter(row, variables) for row in rows]
        # A definition of FEC's may be lists of decoders.
        self._decoders = [each for each in _members(block) if hasattr(each, "set_option")]
        self._options = [x for x in self._parameters if self._decoders and x.key in OPTION_KEYS]

    def follow(self, variables: Values) -> None:
        with self._lock:
            changed = [each for each in self._parameters if each.ask(variables)]
            options = [each for each in changed if each in self._options]
            if options:
                self._attempt(self._change_options, options)
            for parameter in changed:
                if parameter not in options:
                    self._attempt(self._change, [parameter])

    def _attempt(self, change: Callable[..., None], parameters: list[_Parameter]) -> None:
        try:
            change(*parameters)
        except Exception as error:  # the user's own expression may raise anything
            kept = " and ".join(f"{x.label} stays {_shown(x.in_force())}" for x in parameters)
            LOG.warning(harmless(" ".join(f"{self._name}: {kept}: {error}".splitlines())))

    def _change(self, parameter: _Parameter) -> None:
        value, setter = parameter.asked(), f"set_{parameter.key}"
        if not _is_same(value, parameter.in_force()):
            # GNU Radio's own, such as set_history(), are not meant.
            if not hasattr(type(self._block), setter) or hasattr(gr.block, setter):
                raise ValueError("it cannot change while the flowgraph runs")
            getattr(self._block, setter)(value)
        parameter.accept()

    def _change_options(self, *changed: _Parameter) -> None:
        """A value that was refused may have lacked only this change, but must not hold it up."""
        pending = [each for each in self._options if each in changed or each.is_pending()]
        try:
            self._set_options(pending)
        except Exception:
            if len(pending) == len(changed):
                raise
            self._set_options(changed)

    def _set_options(self, parameters: Iterable[_Parameter]) -> None:
        in_force = {each.key: each.in_force() for each in self._options}
        old = option_texts(**in_force)
        new = option_texts(**in_force | {each.key: each.asked() for each in parameters})
        text = ",".join(f"{key}={new[key] or 'default'}" for key in new if new[key] != old[key])
        for decoder in self._decoders if text else []:
            decoder.set_option("options", text)
        for each in parameters:
            each.accept()


def _members(block: Any) -> list[Any]:
    return [x for each in block for x in _members(each)] if isinstance(block, list) else [block]


def _shown(value: Any) -> str:
    shortener = reprlib.Repr()
    shortener.maxstring = shortener.maxother = 80
    return shortener.repr(_plain(value))
