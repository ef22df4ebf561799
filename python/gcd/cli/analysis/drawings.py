# SPDX-License-Identifier: GPL-3.0-or-later
"""Pictures of a truncation plan and of a pruned tree."""
from typing import Any, Iterator, NamedTuple, Optional, Sequence

import numpy as np
from matplotlib.figure import Figure

from ..._internal import plots
from ...results import Leaf
from .truncation import Plan, ccdf, chernoff_bound


def draw_ranks(axes: Any, plan: Plan, label: str = "") -> None:
    top = max(plan.count_limit, 10 * np.nan_to_num(plan.max_queries))
    queries = np.geomspace(1, min(top, 2.0 ** min(plan.k, 1000)), 80)
    counted = queries[queries <= plan.count_limit]
    (line,) = axes.loglog(counted, ccdf(plan.counted, counted), label=f"counting{label}")
    axes.loglog(
        queries[::3],
        ccdf(plan.saddlepoint, queries[::3]),
        "o",
        markersize=4,
        fillstyle="none",
        color=line.get_color(),
        label=f"saddlepoint{label}",
    )
    axes.set_yscale("log", nonpositive="mask")


def draw_weights(axes: Any, plan: Plan, label: str = "") -> None:
    weights = np.linspace(0, 1.15 * plan.weight_by_chernoff, 60)
    (line,) = axes.plot(weights, ccdf(plan.weights, weights), label=f"Monte Carlo{label}")
    axes.plot(
        weights,
        [chernoff_bound(plan.k, plan.variance, weight) for weight in weights],
        "--",
        color=line.get_color(),
        label=f"Chernoff bound{label}",
    )
    axes.set_yscale("log", nonpositive="mask")


def plan_figure(plan: Plan, title: str) -> Figure:
    figure, (ranks, weights) = plots.new_figure(columns=2)
    draw_ranks(ranks, plan)
    draw_weights(weights, plan)
    for axes, limit in ((ranks, plan.max_queries), (weights, plan.max_soft_weight)):
        axes.axhline(plan.loss, color="grey", linewidth=0.8, label="tolerated loss")
        axes.plot(limit, plan.loss, "r*", markersize=12, label="recommended")
    plots.finish(ranks, "max_queries", "P(D > max_queries)", title)
    plots.finish(weights, "max_soft_weight", "P(Gamma > max_soft_weight)", title)
    return figure


class Node(NamedTuple):
    depth: int
    leaves: range  # the indices of the leaves below it
    label: str
    parent: Optional["Node"]


def walk(
    leaves: Sequence[Leaf], parent: Optional[Node] = None, below: Optional[range] = None
) -> Iterator[Node]:
    """The nodes of the tree that has these leaves, in pre-order."""
    below = below or range(len(leaves))
    length = sum(leaves[index].length for index in below)
    node = Node(
        parent.depth + 1 if parent else 0,
        below,
        f"[{length},{sum(leaves[index].dimension for index in below)}]",
        parent,
    )
    yield node
    if len(below) > 1:
        middle = leaves[below[0]].offset + length // 2
        split = next(index for index in below if leaves[index].offset == middle)
        yield from walk(leaves, node, range(below.start, split))
        yield from walk(leaves, node, range(split, below.stop))


def tree_figure(leaves: Sequence[Leaf], title: str) -> Figure:
    def place(node: Node) -> tuple[float, float]:
        return (node.leaves.start + node.leaves.stop) / 2, -node.depth

    figure, (axes,) = plots.new_figure()
    figure.set_figwidth(min(max(7.0, 0.55 * len(leaves)), 60))
    for node in walk(leaves):
        if node.parent:
            axes.plot(*zip(place(node), place(node.parent)), color="grey", linewidth=0.8)
        kind = "lightblue" if leaves[node.leaves[0]].exhaustive else "lightsalmon"
        axes.text(
            *place(node),
            node.label,
            ha="center",
            va="center",
            fontsize=8,
            bbox={"boxstyle": "round", "facecolor": kind if len(node.leaves) == 1 else "white"},
        )
    axes.set_title(
        plots.as_written(title) + "\n[n,k]: red leaves guess, blue ones try every word", fontsize=10
    )
    axes.set_xlim(0, len(leaves))
    axes.axis("off")
    return figure
