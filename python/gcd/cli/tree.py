# SPDX-License-Identifier: GPL-3.0-or-later
import argparse
from pathlib import Path

from .. import code
from .._internal import plots
from .._internal.tables import format_table
from . import arguments as shared
from .analysis import latency
from .analysis.drawings import tree_figure, walk


def add_arguments(parser: argparse.ArgumentParser) -> None:
    shared.add_code(parser)
    parser.add_argument(
        "--ebn0",
        type=shared.number,
        default=3.0,
        help="Eb/N0 in dB at which queries are counted (default: 3)",
    )
    parser.add_argument(
        "--frames", type=shared.count, default=200, help="to count them on (default: 200)"
    )
    parser.add_argument("--plot", type=Path, help="a .png, .svg or .pdf file")
    shared.add_decoder_options(parser)


def run(arguments: argparse.Namespace) -> None:
    polar = code(shared.code_spec(arguments))
    if arguments.plot:
        plots.check_plot_path(arguments.plot)
    pattern = latency.frozen_pattern(polar)
    tree = latency.measure_tree(
        polar, arguments.ebn0, arguments.frames, **shared.decoder_options(arguments)
    )

    title = f"{polar.spec}, L = {tree.list_size}: {len(tree.leaves)} leaves"
    print(f"{title}; queries at Eb/N0 = {arguments.ebn0:g} dB\n")
    for node in walk(tree.leaves):
        leaf = tree.leaves[node.leaves[0]]
        work = (
            "every word"
            if leaf.exhaustive
            else (
                f"GCD, {leaf.queries / leaf.processors:.1f} queries per path, "
                f"slowest {leaf.rounds / leaf.frames:.1f}"
            )
        )
        line = "|  " * node.depth + node.label
        print(f"{line:<36}{work}" if len(node.leaves) == 1 else line)
    print(f"\ntree={'/'.join(str(leaf.length) for leaf in tree.leaves)}\n")
    print(
        format_table(
            [
                {"decoder": name, "time steps": round(steps)}
                for name, steps in (
                    ("SCL", latency.scl_steps(pattern)),
                    ("fast SCL", latency.fast_scl_steps(pattern, tree.list_size)),
                    ("SCL by GCD, mean queries per path", tree.steps()),
                    ("SCL by GCD, paths in lock step", tree.steps(lock_step=True)),
                )
            ]
        )
    )
    if arguments.plot:
        plots.save(tree_figure(tree.leaves, title), arguments.plot)
