# SPDX-License-Identifier: GPL-3.0-or-later
import argparse
import math
from pathlib import Path

from .. import code
from .._internal import plots
from .._internal.snr import AXIS_LABELS, noise_variance
from .._internal.tables import format_table
from . import arguments as shared
from .analysis.drawings import plan_figure
from .analysis.truncation import plan


def add_arguments(parser: argparse.ArgumentParser) -> None:
    shared.add_code(parser)
    parser.add_argument("-k", "--dimension", type=shared.count, help="K, in place of a code")
    shared.add_snr(parser, list(AXIS_LABELS), shared.number, metavar="DB")
    parser.add_argument(
        "--loss",
        "--tolerated-loss",
        type=shared.number,
        default=1e-3,
        help="what each limit may add to the frame error rate (default: %(default)s)",
    )
    parser.add_argument(
        "--samples", type=shared.count, default=0, help="default: 100 / loss, within reason"
    )
    parser.add_argument("--seed", type=shared.count, default=1, help="of the random numbers")
    parser.add_argument("--plot", type=Path, help="a .png, .svg or .pdf file")


def _dimension_and_rate(arguments: argparse.Namespace, axis: str) -> tuple[int, float]:
    if arguments.dimension is None:
        chosen = code(shared.code_spec(arguments))
        return chosen.k, chosen.rate
    if axis == "ebn0" or arguments.spec or arguments.code:
        raise ValueError(
            f"--dimension {arguments.dimension} stands in place of a code and has no "
            "rate; give a code alone, or use --esn0 or --inv-sigma2"
        )
    return arguments.dimension, 1.0


def run(arguments: argparse.Namespace) -> None:
    axis, decibels = shared.chosen_snr(arguments)
    k, rate = _dimension_and_rate(arguments, axis)
    if arguments.plot:
        plots.check_plot_path(arguments.plot)
    made = plan(
        k, noise_variance(axis, decibels, rate), arguments.loss, arguments.samples, arguments.seed
    )

    def row(limit: str, method: str, value: float) -> dict[str, object]:
        shown = (
            "too few samples"
            if math.isnan(value)
            else f"over {made.count_limit}"
            if math.isinf(value)
            else value
        )
        return {"limit": limit, "method": method, "value": shown}

    title = f"K = {k}, {AXIS_LABELS[axis]} = {decibels:g}, tolerated loss {made.loss:g}"
    print(f"{title}, {len(made.weights)} samples\n")
    print(
        format_table(
            [
                row("max_queries", "counting", made.queries_by_counting),
                row("max_queries", "saddlepoint", made.queries_by_saddlepoint),
                row("max_soft_weight", "Monte Carlo", made.weight_by_monte_carlo),
                row("max_soft_weight", "Chernoff bound", made.weight_by_chernoff),
            ]
        )
    )
    choices = [f"max_queries={made.max_queries:.0f}"] if made.max_queries < 2**62 else []
    choices += [
        f"max_soft_weight={math.ceil(100 * made.max_soft_weight) / 100:g}",
        f"tolerated_loss={made.loss:g}",
    ]
    print("\nrecommended, each on its own: " + " or ".join(choices))
    if arguments.plot:
        plots.save(plan_figure(made, title), arguments.plot)
