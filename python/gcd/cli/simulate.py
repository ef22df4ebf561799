# SPDX-License-Identifier: GPL-3.0-or-later
import argparse
import hashlib
import os
import signal
from dataclasses import asdict
from pathlib import Path
from typing import Any, Sequence

from tqdm import tqdm

from .. import code, decoder
from .._internal.files import check_writable, write_whole
from ..simulation import Experiment, Point, Results, simulate, storage
from ..simulation.experiment import AXES, BITS_PER_SYMBOL, CHANNELS
from ..simulation.ranks import is_leader
from . import arguments as shared
from . import plot
from .running_table import RunningTable, warn_of_budgets


class _Sweeps(argparse.Action):
    """Leaves the codes that follow the values to their own argument."""

    def __call__(self, parser: Any, namespace: Any, words: Any, flag: Any = None) -> None:
        end = next((at for at, word in enumerate(words) if at and word[:1].isalpha()), len(words))
        namespace.later_specs = words[end:]
        try:
            setattr(namespace, self.dest, [shared.sweep(word.strip()) for word in words[:end]])
        except argparse.ArgumentTypeError as error:
            raise argparse.ArgumentError(self, str(error)) from None


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "specs", nargs="*", metavar="CODE", help="one spec or several, such as golay:24,12"
    )
    parser.add_argument("--code", help="the same as CODE")
    shared.add_snr(parser, list(AXES), str, nargs="+", action=_Sweeps, metavar="SWEEP")
    # Python's own would put the four axes on one long line.
    parser.usage = "%(prog)s CODE [CODE ...] --ebn0 SWEEP [options]"
    parser.epilog = "A SWEEP is a value, or FIRST:LAST:STEP."
    parser.add_argument("--channel", choices=CHANNELS, default="awgn", help="default: awgn")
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
    parser.add_argument("--seconds", type=shared.positive, help="or after this much time")
    parser.add_argument(
        "--seed", type=shared.count, default=Experiment.seed, help="of the random numbers"
    )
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
        help="a CSV with columns such as Eb/N0 and FER, or a stored run, to draw in the plot",
    )
    plot.add_choices(parser)
    shared.add_decoder_options(parser)


def _decoders(arguments: argparse.Namespace) -> list[str]:
    """Options given as flags apply to every --decoder."""
    common = shared.decoder_options(arguments)
    texts = arguments.decoder or [common.pop("algorithm", "auto")]
    return [
        ",".join([text] + [f"{name}={value}" for name, value in common.items()]) for text in texts
    ]


def _private_checkpoint(experiment: Experiment) -> Path:
    """Where an unfinished run waits for the same command."""
    folder = Path(os.environ.get("XDG_STATE_HOME") or Path.home() / ".local/state") / "gr-gcd"
    if is_leader():
        folder.mkdir(parents=True, exist_ok=True)
    name = hashlib.sha256(repr((asdict(experiment), os.getcwd())).encode()).hexdigest()[:16]
    return folder / f"simulation-{name}.json"


def _experiments(arguments: argparse.Namespace) -> list[Experiment]:
    axis, sweeps = shared.chosen_snr(arguments)
    specs = [*arguments.specs, *filter(None, [arguments.code]), *arguments.later_specs]
    if not specs:
        raise ValueError(shared.CODE_IS_NEEDED)
    decoders = _decoders(arguments)
    for spec in specs[1:]:  # now, not after the first has run for hours
        for text in decoders:
            decoder(code(spec), options=text)
    return [
        Experiment(
            spec,
            sum(sweeps, []),
            axis,
            decoders,
            arguments.channel,
            arguments.errors,
            arguments.frames,
            arguments.seed,
            arguments.modulation,
            arguments.coherence,
        )
        for spec in dict.fromkeys(specs)
    ]


def _keeps_json(arguments: argparse.Namespace) -> bool:
    return arguments.output is not None and arguments.output.suffix == ".json"


def _check_outputs(arguments: argparse.Namespace, experiments: Sequence[Experiment]) -> None:
    if arguments.output:
        if arguments.output.suffix not in (".csv", ".json"):
            raise ValueError(
                f"the output is {str(arguments.output)!r} but must end in .csv or .json"
            )
        check_writable(arguments.output)
    if len(experiments) > 1 and (_keeps_json(arguments) or arguments.format == "json"):
        raise ValueError("JSON holds one code; use CSV, or a run for each and gr_gcd plot")
    for name in ("reference", "ber", "normal_approximation"):
        if getattr(arguments, name) and not arguments.plot:
            raise ValueError(f"{shared.flag_of(name)} is drawn in a plot, so it needs --plot")
    if arguments.plot:
        plot.check(arguments, arguments.plot, arguments.reference, experiments)


def _run_one(
    arguments: argparse.Namespace, experiment: Experiment, checkpoint: Path, runs: list[Results]
) -> None:
    """Its results join `runs` as soon as there are any, so that Ctrl-C leaves them there."""
    bar: Any = tqdm(
        total=len(experiment.values),
        disable=None if is_leader() else True,
        leave=False,
        bar_format="{desc} {percentage:3.0f}%|{bar}| {elapsed}",
    )
    earlier = len(runs)
    table = RunningTable(is_leader() and arguments.format == "table", is_first=not earlier)

    def show_progress(results: Results, point: Point) -> None:
        runs[earlier:] = [results]
        share = max(point.fewest_errors / experiment.errors, point.frames / experiment.frames)
        bar.n = experiment.values.index(point.value) + min(share, 1)
        bar.set_description_str(
            f"{AXES[experiment.axis]} {point.value:g}: "
            f"{point.fewest_errors} errors in {point.frames} frames"
        )

    def show_point(results: Results, point: Point) -> None:
        runs[earlier:] = [results]
        table.add(results, point)

    try:
        with bar:
            simulate(
                experiment,
                threads=arguments.threads,
                checkpoint=checkpoint,
                progress=show_progress,
                on_point=show_point,
                seconds=arguments.seconds,
            )
    finally:
        for results in runs[earlier:]:
            table.finish(results)
            warn_of_budgets(results)


def _report(arguments: argparse.Namespace, runs: Sequence[Results]) -> None:
    if arguments.output and not _keeps_json(arguments):
        write_whole(arguments.output, storage.to_csv(*runs).encode(errors="surrogateescape"))
    if arguments.plot:
        plot.draw(arguments, arguments.plot, arguments.reference, runs)
    _print(arguments, runs)


def _print(arguments: argparse.Namespace, runs: Sequence[Results]) -> None:
    if runs and arguments.format != "table":
        print(
            storage.to_csv(*runs) if arguments.format == "csv" else storage.to_json(*runs), end=""
        )


def run(arguments: argparse.Namespace) -> None:
    experiments = _experiments(arguments)
    _check_outputs(arguments, experiments)
    private = [] if _keeps_json(arguments) else list(map(_private_checkpoint, experiments))
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    runs: list[Results] = []
    try:
        for experiment, checkpoint in zip(experiments, private or [arguments.output]):
            _run_one(arguments, experiment, checkpoint, runs)
    except KeyboardInterrupt:
        _print(arguments, runs)  # files of an earlier, whole run are left as they are
        raise
    if is_leader():
        _report(arguments, runs)
        for checkpoint in private:
            checkpoint.unlink(missing_ok=True)
