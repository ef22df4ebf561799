# SPDX-License-Identifier: GPL-3.0-or-later
import argparse
from typing import Callable

from .. import default_kernels
from .._internal.tables import Row, format_table
from .benchmarks import (
    demapping,
    flowgraphs,
    interfaces,
    linear,
    link,
    options,
    packets,
    polar,
    receivers,
    synchronisation,
)
from .benchmarks.timing import Effort

SUITES: dict[str, Callable[[Effort], list[Row]]] = {
    "throughput": polar.throughput,
    "latency": polar.latency,
    "default-plan": polar.default_plan,
    "adaptive": polar.adaptive,
    "modes": polar.modes,
    "long-lists": options.long_lists,
    "options": options.polar_options,
    "soft-output": options.linear_soft_output,
    "ml": linear.maximum_likelihood,
    "mid-rate": linear.mid_rate,
    "hard": linear.hard_decisions,
    "ldpc": linear.ldpc,
    "rejection": linear.rejection,
    "encoder": polar.encoding,
    "defaults": flowgraphs.defaults,
    "flowgraph": flowgraphs.streams,
    "tags": flowgraphs.tags,
    "pdus": flowgraphs.pdus,
    "python": interfaces.lone_frames,
    "text": interfaces.text,
    "decoder-interfaces": interfaces.decoders,
    "encoder-interfaces": interfaces.encoders,
    "demapper": demapping.demapper,
    "frame-sync": synchronisation.speed,
    "slips": synchronisation.slips,
    "link": link.receiver,
    "packet-delay": packets.delay,
    "packet-framing": packets.framing,
    "receivers": receivers.load,
    "growth": polar.growth,
    "trees": polar.trees,
    "pbch": polar.broadcast_channel,
    "worst-case": linear.worst_case,
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("suites", nargs="*", metavar="SUITE", help="default: throughput latency")
    parser.add_argument(
        "--quick", action="store_true", help="one short run each; the figures are rough"
    )
    parser.epilog = f"A SUITE is all, or any of {', '.join(SUITES)}."


def run(arguments: argparse.Namespace) -> None:
    names = (
        list(SUITES)
        if arguments.suites == ["all"]
        else arguments.suites or ["throughput", "latency"]
    )
    for name in names:
        if name not in SUITES:
            raise ValueError(f"the suite is {name!r} but must be all, or among {', '.join(SUITES)}")
    print(f"default kernels: {default_kernels()}")
    for name in names:
        rows = SUITES[name](Effort(1, 1 << 14) if arguments.quick else Effort())
        print(f"\n{SUITES[name].__doc__}\n\n{format_table(rows)}", flush=True)
