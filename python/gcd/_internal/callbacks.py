# SPDX-License-Identifier: GPL-3.0-or-later
"""Writes the two statements by which a block in GRC's script follows the variables.

The parameters' expressions stand only behind the block's constructor, each as a function of the
names that it uses. In a callback, GRC would miss `code` in `code.k`, and rewrite words in quotes.
"""
import ast
import builtins
import symtable
from typing import Iterator, Mapping, NamedTuple, Sequence

from .follower import OPTION_KEYS

Declared = Sequence[tuple[str, str, bool]]  # each parameter's key and label, and if it is an enum


class _Expression(NamedTuple):
    key: str
    label: str
    code: str
    names: list[str]


def _free_names(table: symtable.SymbolTable) -> Iterator[str]:
    yield from (each.get_name() for each in table.get_symbols() if each.is_global())
    for inner in table.get_children():
        yield from _free_names(inner)


def _expressions(fields: Mapping[str, object], declared: Declared) -> list[_Expression]:
    """Those that a variable may change, and with one decoder option all the others."""
    found = []
    for key, label, is_enum in declared:
        text = str(fields[key]).strip()
        try:
            code = repr(text) if is_enum else ast.unparse(ast.parse(text, mode="eval"))
        except (SyntaxError, ValueError):  # the field is empty, or GRC marks it as wrong
            continue
        names = set(_free_names(symtable.symtable(code, key, "eval"))) - set(dir(builtins))
        found.append(_Expression(key, label, code, sorted(names)))
    has_options = "options" in fields and any(x.names for x in found if x.key in OPTION_KEYS)
    return [each for each in found if each.names or (has_options and each.key in OPTION_KEYS)]


def _arguments(fields: Mapping[str, object], expressions: list[_Expression]) -> str:
    names = sorted({name for each in expressions for name in each.names})
    values = ", ".join(f"{name!r}: {name}" for name in names)
    # GRC takes a callback without "self." for a method of the block.
    return f"self.__dict__, {str(fields['id'])!r}, {{{values}}}"


def watching_code(fields: Mapping[str, object], declared: Declared) -> str:
    """To follow the constructor. `fields` holds each parameter as code."""
    expressions = _expressions(fields, declared)
    rows = "".join(
        f"    ({key!r}, {label!r}, {' '.join(['lambda', ', '.join(names)]).strip()}: {code}),\n"
        for key, label, code, names in expressions
    )
    return (
        rows and f"\ngcd_companion.watch_variables({_arguments(fields, expressions)}, [\n{rows}])"
    )


def callback_code(fields: Mapping[str, object], declared: Declared) -> str:
    return f"gcd_companion.follow_variables({_arguments(fields, _expressions(fields, declared))})"
