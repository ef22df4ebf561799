# SPDX-License-Identifier: GPL-3.0-or-later
import argparse
import hashlib
import os
import signal
from dataclasses import asdict
from pathlib import Path
from typing import Any

from tqdm import tqdm

from ..files import check_writable, write_whole
from ..simulation import Experiment, Point, Results, simulate, storage
from ..simulation.experiment import AXES, BITS_PER_SYMBOL, CHANNELS
from ..simulation.ranks import is_leader
from ..tables import format_table
from . import arguments as shared

TABLE_COLUMNS = {
    "frames": "frames",
    "frame_errors": "errors",
    "fer": "FER",
    "fer_low": "95% from",
    "fer_high": "to",
    "ber": "BER",
    "list_error_rate": "list errors",
    "undetected_error_rate": "undetected",
    "mean_queries": "queries",
    "us_per_frame": "us/frame",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    shared.add_code(parser)
    shared.add_snr(parser, list(AXES), shared.sweep, nargs="+", metavar="FIRST:LAST:STEP")
    parser.add_argument("--channel", choices=CHANNELS, default="awgn")
    parser.add_argument(
        "--modulation",
        choices=list(BITS_PER_SYMBOL),
        default="bpsk",
        help="Gray-mapped, with true LLRs",
    )
    parser.add_argument(
        "--coherence",
        type=shared.count,
        default=1,
        help="symbols that share one Rayleigh fade (default: 1)",
    )
    parser.add_argument(
        "--decoder",
        action="append",
        metavar="OPTIONS",
        help="such as gcd,list_size=2; repeat it to compare on the same noise",
    )
    parser.add_argument(
        "--errors",
        type=shared.count,
        default=Experiment.errors,
        help="stop a point once every decoder has this many (default: %(default)s)",
    )
    parser.add_argument(
        "--frames",
        type=shared.count,
        default=Experiment.frames,
        help="or after this many frames (default: %(default)s)",
    )
    parser.add_argument("--seed", type=shared.count, default=Experiment.seed)
    parser.add_argument("--threads", type=shared.count, help="per rank (default: all cores)")
    parser.add_argument(
        "--format", choices=("table", "csv", "json"), default="table", help="of standard output"
    )
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        help="a .csv file, or a .json file, which later runs resume and extend",
    )
    parser.add_argument("--plot", type=Path, help="a .png, .svg or .pdf file")
    parser.add_argument(
        "--reference",
        type=Path,
        action="append",
        default=[],
        help="a CSV with columns such as ebn0_db and fer, to draw in the plot",
    )
    shared.add_decoder_options(parser)


def _decoders(arguments: argparse.Namespace) -> list[str]:
    """Options given as flags apply to every --decoder."""
    common = shared.decoder_options(arguments)
    if not arguments.decoder:
        arguments.decoder = [common.pop("algorithm", "auto")]
    return [
        ",".join([text] + [f"{name}={value}" for name, value in common.items()])
        for text in arguments.decoder
    ]


def _private_checkpoint(experiment: Experiment) -> Path:
    """Where an unfinished run waits for the same command."""
    folder = Path(os.environ.get("XDG_STATE_HOME") or Path.home() / ".local/state") / "gr-gcd"
    if is_leader():
        folder.mkdir(parents=True, exist_ok=True)
    name = hashlib.sha256(repr((asdict(experiment), os.getcwd())).encode()).hexdigest()[:16]
    return folder / f"simulation-{name}.json"


def _check_outputs(arguments: argparse.Namespace, axis: str) -> None:
    if arguments.output:
        if arguments.output.suffix not in (".csv", ".json"):
            raise ValueError(
                f"the output is {str(arguments.output)!r} but must end in .csv or .json"
            )
        check_writable(arguments.output)
    if arguments.reference and not arguments.plot:
        raise ValueError("--reference is drawn in a plot, so it needs --plot")
    if arguments.plot:
        from ..plots import check_plot_path
        from ..simulation.curves import read_reference

        check_plot_path(arguments.plot)
        for reference in arguments.reference:
            read_reference(reference, axis)


def _table(results: Results) -> str:
    experiment = results.experiment
    rows = [
        {
            "decoder": row["decoder"],
            AXES[experiment.axis]: f"{row['value']:g}",
            **{title: row[name] for name, title in TABLE_COLUMNS.items()},
        }
        for row in results.rows()
    ]
    return (
        f"{experiment.code} on {experiment.channel_name}, rate {results.k}/{results.n}, "
        f"seed {experiment.seed}\n\n{format_table(rows)}\n"
    )


def _run_with_bar(experiment: Experiment, threads: int, checkpoint: Path) -> Results:
    bar: Any = tqdm(
        total=len(experiment.values),
        disable=None if is_leader() else True,
        leave=False,
        bar_format="{desc} {percentage:3.0f}%|{bar}| {elapsed}",
    )

    def show(results: Results, point: Point) -> None:
        share = max(point.fewest_errors / experiment.errors, point.frames / experiment.frames)
        bar.n = experiment.values.index(point.value) + min(share, 1)
        bar.set_description_str(
            f"{AXES[experiment.axis]} {point.value:g}: "
            f"{point.fewest_errors} errors in {point.frames} frames"
        )

    with bar:
        return simulate(experiment, threads=threads, checkpoint=checkpoint, progress=show)


def run(arguments: argparse.Namespace) -> None:
    axis, sweeps = shared.chosen_snr(arguments)
    experiment = Experiment(
        shared.code_spec(arguments),
        sum(sweeps, []),
        axis,
        _decoders(arguments),
        arguments.channel,
        arguments.errors,
        arguments.frames,
        arguments.seed,
        arguments.modulation,
        arguments.coherence,
    )
    _check_outputs(arguments, axis)
    keeps_json = arguments.output is not None and arguments.output.suffix == ".json"
    checkpoint = arguments.output if keeps_json else _private_checkpoint(experiment)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    results = _run_with_bar(experiment, arguments.threads, checkpoint)
    if not is_leader():
        return

    if arguments.output and not keeps_json:
        write_whole(arguments.output, storage.to_csv(results).encode(errors="surrogateescape"))
    if arguments.plot:
        from ..simulation.curves import plot

        plot(results, arguments.plot, arguments.reference)
    print(
        {"table": _table, "csv": storage.to_csv, "json": storage.to_json}[arguments.format](
            results
        ),
        end="",
    )
    if not keeps_json:
        checkpoint.unlink(missing_ok=True)
