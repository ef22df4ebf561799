# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_gcd plot, and simulate's --plot. Matplotlib is imported only when needed, as that is slow."""
import argparse
from pathlib import Path
from typing import Sequence

from ..simulation import Experiment, Results, load
from ..simulation.bounds import check_has_approximation
from ..simulation.experiment import AXES
from ..simulation.references import read_rows


def add_choices(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--ber", action="store_true", help="also plot the bit error rate")
    parser.add_argument(
        "--normal-approximation",
        action="store_true",
        help="also plot about the best that any code of that size can do",
    )


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "reference",
        type=Path,
        nargs="+",
        metavar="FILE",
        help="simulate's .json or .csv, or a CSV with columns such as Eb/N0 and FER",
    )
    parser.add_argument(
        "-o", "--output", type=Path, required=True, help="a .png, .svg or .pdf file"
    )
    parser.add_argument(
        "--axis", choices=list(AXES), default="ebn0", help="if all are CSV (default: %(default)s)"
    )
    add_choices(parser)


def _by_kind(files: Sequence[Path]) -> tuple[list[Path], list[Path]]:
    stored = [file for file in files if file.suffix.lower() == ".json"]
    return stored, [file for file in files if file not in stored]


def check(
    arguments: argparse.Namespace,
    path: Path,
    files: Sequence[Path],
    experiments: Sequence[Experiment],
) -> None:
    """Refuses before a simulation what would fail after it."""
    from .._internal.plots import check_plot_path

    check_plot_path(path)
    stored, tables = _by_kind(files)
    for experiment in [*experiments, *(load(file).experiment for file in stored)]:
        if experiment.axis != experiments[0].axis:
            raise ValueError(
                f"a stored run has the axis {experiment.axis}, not {experiments[0].axis}"
            )
        if arguments.normal_approximation:
            check_has_approximation(experiment)
    for table in tables:
        read_rows(table, experiments[0].axis)


def draw(
    arguments: argparse.Namespace, path: Path, files: Sequence[Path], runs: Sequence[Results] = ()
) -> None:
    from ..simulation.curves import plot_runs

    stored, tables = _by_kind(files)
    if arguments.normal_approximation and not (runs or stored):
        raise ValueError("the normal approximation needs a run's .json, for its code and channel")
    plot_runs(
        [*runs, *map(load, stored)],
        path,
        tables,
        axis=vars(arguments).get("axis", ""),
        sources=[""] * len(runs) + [file.stem for file in stored],
        ber=arguments.ber,
        approximation=arguments.normal_approximation,
    )


def run(arguments: argparse.Namespace) -> None:
    draw(arguments, arguments.output, arguments.reference)
