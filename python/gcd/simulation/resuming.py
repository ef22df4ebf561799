# SPDX-License-Identifier: GPL-3.0-or-later
"""Going on from a checkpoint, so that its counts stay those of one code and one decoder."""
import math
import re
from pathlib import Path
from typing import Any

from .. import _native
from .._internal.files import check_writable
from . import storage
from .results import Results

# Values and stopping rules may change from run to run.
FIXED = ("decoders", "channel", "modulation", "coherence", "axis", "seed")


def _check_experiment(stored: Results, fresh: Results) -> None:
    specs = [str(each.experiment.code) for each in (stored, fresh)]
    is_same_encoder = stored.fingerprint == fresh.fingerprint
    # A construction may be named or be the default.
    rest = {re.sub(r",\s*construction=\w+", "", spec) for spec in specs}
    if specs[0] != specs[1] and not (is_same_encoder and len(rest) == 1):
        raise ValueError(f"its code is {specs[0]!r}, not {specs[1]!r}")
    if not is_same_encoder:
        raise ValueError(f"its code's matrix is {stored.fingerprint!r}, not {fresh.fingerprint!r}")
    for name in FIXED:
        before, now = (getattr(each.experiment, name) for each in (stored, fresh))
        if before != now:
            raise ValueError(f"its {name} is {before!r}, not {now!r}")


def _has_changed_since_version_1(
    results: Results, code: _native.code, options: dict[str, Any]
) -> bool:
    """Whether no option gives that decoder back."""
    checks = results.n - results.k
    if options["min_evidence"] != "off":  # it limited another quantity
        return True
    if options["adaptive"]:  # it had no guard
        return True
    if options["algorithm"] == "auto":  # a search without a proof goes further
        core_bits = results.k + code.crc_length
        return bool(options["max_queries"] != 0 and checks > 32 and core_bits > 24)
    # A polar code's repair of two errors and 24 erasures was not ok if noise often passed it.
    is_hard = results.experiment.channel in ("bsc", "bec")
    return options["algorithm"] == "scl-gcd" and is_hard and checks < 2 * math.log2(results.n) + 33


def _check_decoders(results: Results, code: _native.code) -> None:
    finished = {point.value for point in results.points if results.is_finished(point)}
    is_old = any(str(point.version).startswith("1.") for point in results.points)
    if is_old and not finished.issuperset(results.experiment.values):
        for text, options in zip(results.experiment.decoders, results.options):
            if _has_changed_since_version_1(results, code, options):
                raise ValueError(f"its decoder {text!r} is that of version 1, which has changed")


def options_in_force(code: _native.code, text: str) -> dict[str, Any]:
    """With their defaults. A list that varies from frame to frame has no one size."""
    decoder = _native.decoder(code, options=text)
    options = decoder.options
    plain = _native.decoder(
        code, options=_native.with_option(text, "list_size", options["list_size"])
    )
    return options if decoder.plan == plain.plan else {**options, "list_size": "auto"}


def decoders_of(results: Results, code: _native.code) -> list[str]:
    """Each decoder's text, with the stored options that are no longer its defaults."""
    texts = []
    for text, stored in zip(results.experiment.decoders, results.options):
        for name, today in options_in_force(code, text).items():
            if name != "kernels" and stored[name] != today:
                text = _native.with_option(text, name, stored[name])
        texts.append(text)
    return texts


def resumed(fresh: Results, code: _native.code, checkpoint: Path) -> Results:
    """With the stored points, and with the options that those were counted under."""
    check_writable(checkpoint)
    if not checkpoint.exists():
        return fresh
    stored = storage.load(checkpoint)
    try:
        _check_experiment(stored, fresh)
        fresh.points = stored.points
        for now, before in zip(fresh.options, stored.options):
            now.update(before, kernels=now["kernels"])
        _check_decoders(fresh, code)
    except ValueError as error:
        raise ValueError(
            f"{str(checkpoint)!r} holds another simulation: {error}; "
            "choose another file or remove that one"
        ) from None
    return fresh
