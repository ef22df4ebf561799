# SPDX-License-Identifier: GPL-3.0-or-later
"""Results on disk. The JSON file is also the checkpoint; docs/simulation.md describes it."""
import json
from dataclasses import asdict, replace
from pathlib import Path

from .._internal.files import write_whole
from .._internal.old_specs import respelt
from .._internal.tables import format_csv
from .experiment import Experiment
from .results import Counts, Point, Results

FORMAT = "gr-gcd simulation"
FORMAT_VERSION = 3


def to_json(results: Results) -> str:
    return (
        json.dumps(
            {
                "format": FORMAT,
                "format_version": FORMAT_VERSION,
                **asdict(results),
                "rows": results.rows(),
            },
            indent=1,
            default=str,  # of a code object
        )
        + "\n"
    )


def to_csv(results: Results, *more: Results) -> str:
    rows = [row for each in (results, *more) for row in each.rows()]
    return format_csv([{**row, "format_version": FORMAT_VERSION} for row in rows])


def save(results: Results, path: Path) -> None:
    write_whole(Path(path), to_json(results).encode())


def _restore_rule(point: Point, latest: Experiment) -> None:
    """Version 1 kept only the latest run's limits on errors and frames. If a point's counts
    show that it ran to other limits, those counts are taken as its limits."""
    point.stop_errors, point.stop_frames = latest.errors, latest.frames
    falls_short = point.fewest_errors < latest.errors and point.frames < latest.frames
    # A point ends with the chunk, of at most 64 frames, that meets its rule.
    goes_beyond = point.fewest_errors >= latest.errors + 64 or point.frames > latest.frames
    if goes_beyond or (falls_short and point.value not in latest.values):
        point.stop_errors, point.stop_frames = max(point.fewest_errors, 1), point.frames


def _spell_out_old_defaults(results: Results) -> None:
    """Before version 3, a spec may name another code, and there was no default limit."""
    spec = respelt(str(results.experiment.code), results.fingerprint)
    results.experiment = replace(results.experiment, code=spec)
    for options in results.options:
        if options.get("min_evidence") is None:
            options["min_evidence"] = "off"


def load(path: Path) -> Results:
    try:
        stored = json.loads(Path(path).read_text("utf-8-sig"))
        if stored["format"] != FORMAT:
            raise ValueError(f"its format is {stored['format']!r}")
        if stored["format_version"] > FORMAT_VERSION:
            raise ValueError(
                f"it has format version {stored['format_version']}, from a later "
                f"gr-gcd; this one reads up to {FORMAT_VERSION}"
            )
        experiment = Experiment(**stored["experiment"])
        points = [
            Point(
                float(point["value"]),
                [Counts(**counts) for counts in point["counts"]],
                *map(point.get, ("stop_errors", "stop_frames", "version")),
            )
            for point in stored["points"]
        ]
        for point in points:
            if len(point.counts) != len(experiment.decoders) or not all(
                total >= 0 for counts in point.counts for total in asdict(counts).values()
            ):
                raise ValueError(f"the counts at {point.value} are damaged")
            if stored["format_version"] == 1:
                _restore_rule(point, experiment)
                point.version = stored["version"]
        results = Results(
            experiment,
            stored["n"],
            stored["k"],
            stored["fingerprint"],
            stored["options"],
            stored["version"],
            points,
        )
        if stored["format_version"] < 3:
            _spell_out_old_defaults(results)
        return results
    except (AttributeError, KeyError, TypeError, ValueError) as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else error
        raise ValueError(f"cannot read {str(path)!r} as simulation results: {cause}") from None
