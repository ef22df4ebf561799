# SPDX-License-Identifier: GPL-3.0-or-later
"""The migration of specs that version 1 stored. Some now name another code, or are refused."""
import re
from contextlib import suppress
from typing import Iterator

from .._native import code
from .fingerprint import fingerprint

_STEP = re.compile(r",\s*(?:shorten|puncture|offset|whitening|outer_crc|payload)\s*=|$")
_CRC_IN_HEX = re.compile(r'(,\s*(?:outer_)?crc\s*=\s*"?)(0[xX][0-9a-fA-F]+)')


def _as_terms(found: re.Match[str]) -> str:
    number = int(found[2], 16)
    powers = (power for power in reversed(range(number.bit_length())) if number >> power & 1)
    return found[1] + "+".join(f"x^{power}" for power in powers)


def _with_option(spec: str, option: str) -> str:
    return _STEP.sub(lambda step: f",{option}{step[0]}", spec, count=1)


def with_old_construction(spec: str) -> str:
    """The spec of a long polar code or a PAC code, with the construction that it stood for."""
    found = re.match(r"\s*(polar|pac):\s*(\d+)", spec.lower())
    if not found or re.search(r",\s*(construction|frozen)\s*=", spec):
        return spec
    if found[1] == "pac":
        return _with_option(spec, "construction=rm")
    return _with_option(spec, "construction=ga") if int(found[2]) > 1024 else spec


def _spellings(spec: str) -> Iterator[str]:
    """Ever more of what version 1 assumed, written out."""
    for text in (spec, _CRC_IN_HEX.sub(_as_terms, spec)):
        yield text
        yield with_old_construction(text)
        if re.search(r",\s*frozen\s*=", text):
            yield _with_option(text, "construction=given")
        if re.match(r"\s*[hHgG]:", text):
            yield _with_option(text, "puncture=none")


def respelt(spec: str, its_fingerprint: str) -> str:
    """Today's spec of the same code. If its file is gone or has changed, `spec` itself."""
    spellings = list(dict.fromkeys(_spellings(spec)))
    for text in spellings if len(spellings) > 1 else []:
        with suppress(ValueError):
            if fingerprint(code(text)) == its_fingerprint:
                return text
    # A code that began as an array has no spec to try, and only its steps can have changed.
    return spellings[-1] if re.match(r"[HG] of \d+ by", spec) else spec
