# SPDX-License-Identifier: GPL-3.0-or-later
import argparse
import os
from pathlib import Path
from typing import Callable

from .._internal.files import write_whole
from .experiments import guessing, link_impairments, polar, published, radio, trust, wrong_frames
from .experiments.study import Study

Experiments = dict[str, Callable[[Study], None]]

PAPER: Experiments = {
    "gnd": guessing.gcd_against_gnd,
    "osd": guessing.gcd_against_osd,
    "genie": guessing.genie_and_lanes,
    "distributions": guessing.distributions,
    "truncations": guessing.truncations,
    "same-dimension": guessing.same_dimension,
    "time-steps": polar.time_steps,
    "polar": polar.error_rates,
    "moved-bit": polar.moved_bit,
}
EXPERIMENTS: Experiments = {
    **PAPER,
    "ml": published.maximum_likelihood,
    "nr": published.nr_channels,
    "calibration": trust.calibration,
    "default-limit": trust.default_limit,
    "default-plan": trust.default_plan,
    "false-alarms": trust.false_alarms,
    "wrong-frames": wrong_frames.wrong_frames,
    "link": radio.frame_loss,
    "link-impairments": link_impairments.losses,
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "experiments", nargs="*", metavar="EXPERIMENT", help="default: all of the paper's"
    )
    parser.add_argument(
        "--full", action="store_true", help="hours rather than minutes, to lower error rates"
    )
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        default=Path("reproduced"),
        help="the folder for plots, report.md and checkpoints (default: %(default)s)",
    )
    parser.add_argument(
        "--data",
        type=Path,
        default=os.environ.get("GCD_REFERENCE_DATA"),
        help="published curves and matrices, for ml and nr",
    )
    parser.epilog = "experiments, of which those marked * are not in the paper:\n" + "\n".join(
        f"  {name:<18}{experiment.__doc__}{'' if name in PAPER else ' *'}"
        for name, experiment in EXPERIMENTS.items()
    )


def run(arguments: argparse.Namespace) -> None:
    names = arguments.experiments or list(PAPER)
    for name in names:
        if name not in EXPERIMENTS:
            raise ValueError(
                f"the experiment is {name!r} but must be among {', '.join(EXPERIMENTS)}"
            )
    arguments.output.mkdir(parents=True, exist_ok=True)
    study = Study(arguments.output, arguments.full, arguments.data)
    for name in names:
        study.note(f"## {EXPERIMENTS[name].__doc__}")
        EXPERIMENTS[name](study)
        write_whole(arguments.output / "report.md", ("\n\n".join(study.report) + "\n").encode())
    print(f"Plots and report.md are in {arguments.output}")
