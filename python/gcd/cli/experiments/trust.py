# SPDX-License-Identifier: GPL-3.0-or-later
"""How far a decoder can be trusted: its confidences, and noise that passes by chance."""
from statistics import geometric_mean
from typing import Any

import numpy as np

from ... import code, decoder
from ..._internal import plots
from ..._internal.snr import noisy_frames
from ...simulation.ranks import default_threads
from ..benchmarks.polar import CASES, WEAK_EBN0, WORKING_EBN0
from .study import Study, steps

CALIBRATION = (
    ("golay:24,12", steps(1, 4.5)),
    ("ebch:32,21", steps(1.5, 4.5)),
    ("random:48,32", steps(2, 4.5)),
    ("polar:64,32", steps(1.5, 4.5)),
    ("polar:128,64,crc=crc6", steps(1.5, 3.5)),
)
# Each with the Eb/N0 at which about 1 frame in 1000 is wrong, and the frames of noise to try.
LIMITED = (
    ("golay:24,12", 4.3, 100_000),
    ("bch:63,45", 4.2, 100_000),
    ("ebch:128,64", 2.5, 5000),
    ("pac:128,64", 3.4, 100_000),
    ("polar:128,64,crc=crc6", 3.3, 100_000),
    ("crc:528,512,poly=crc-16/x-25", 6.4, 100_000),
    ("mode-s", 4.4, 500_000),
    ("crc:288,256,poly=crc-32", 4.7, 100_000),
)


def default_limit(study: Study) -> None:
    """What the default min_evidence passes of noise, and costs in right frames"""
    rows, batch, source = [], 5000, np.random.default_rng(1)
    for spec, ebn0, noises in LIMITED:
        chosen = decoder(spec, threads=default_threads())
        shape, noises = (batch, chosen.code.n), noises * study.pick(1, 10)
        passed = sum(
            chosen.decode(source.standard_normal(shape, np.float32)).ok.sum()
            for _ in range(noises // batch)
        )
        frames = study.pick(50_000, 500_000)
        wrong, undetected, marked = 0, 0, 0
        for seed in range(frames // batch):
            sent = noisy_frames(chosen.code, batch, ebn0, seed)
            result = chosen.decode(sent.llrs)
            is_wrong = (result.bits != sent.payloads).any(axis=1)
            wrong += is_wrong.sum()
            undetected += (is_wrong & result.ok).sum()
            marked += (~is_wrong & ~result.ok).sum()
        rows.append(
            {
                "code": spec,
                "noise that is ok": f"{passed} of {noises}",
                "Eb/N0": ebn0,
                "wrong": int(wrong),
                "wrong but ok": int(undetected),
                "right but not ok, %": 100 * marked / frames,
            }
        )
    study.table(f"Gaussian noise, and {frames} frames at each Eb/N0.", rows)


def _lost_and_undetected(spec: str, ebn0: float, values: int) -> Any:
    """A row for the default and one for a list of 8, on the same frames."""
    chosen = code(spec)
    decoders = [decoder(chosen, threads=default_threads(), list_size=size) for size in ("auto", 8)]
    counts, batch = np.zeros((2, 2), int), 1 << 22
    for seed in range(values // batch):
        sent = noisy_frames(chosen, batch // chosen.n, ebn0, seed)
        for row, each in zip(counts, decoders):
            result = each.decode(sent.llrs)
            is_wrong = (result.bits != sent.payloads).any(axis=1)
            row += (is_wrong | ~result.ok).sum(), (is_wrong & result.ok).sum()
    return counts


def default_plan(study: Study) -> None:
    """Frames that list_size=auto loses or passes wrongly, beside a list of 8"""
    rows, ratios, values = [], [], study.pick(1 << 27, 1 << 30)
    for (n, k, _), working, weak in zip(CASES, WORKING_EBN0, WEAK_EBN0):
        spec = f"polar:{n},{k},crc=crc11"
        lost = _lost_and_undetected(spec, working, values)[:, 0]
        undetected = _lost_and_undetected(spec, weak, values)[:, 1]
        ratios.append([lost[0] / lost[1], undetected[0] / undetected[1]])
        rows.append(
            {
                "code": spec,
                "frames": values // n,
                "lost, near 1 in 1000": f"{lost[0]} and {lost[1]}",
                "wrong but ok, near 1 in 50": f"{undetected[0]} and {undetected[1]}",
            }
        )
    means = " and ".join(f"{geometric_mean(column):.2f}" for column in zip(*ratios))
    study.table(f"The default, and list_size=8. The mean ratios are {means}.", rows)


def calibration(study: Study) -> None:
    """The errors that confidence predicts, against those that happen"""
    figure, (axes,) = plots.new_figure()
    rows = []
    for marker, (spec, values) in zip(plots.MARKERS, CALIBRATION):
        counts = study.simulate(spec, values, "soft_output=1", errors=250, frames=2e5).curve()[1]
        ratios = [each.predicted_errors / each.frame_errors for each in counts]
        axes.errorbar(
            [each.fer for each in counts],
            ratios,
            [2 * ratio / each.frame_errors**0.5 for ratio, each in zip(ratios, counts)],
            marker=marker,
            capsize=2,
            linewidth=1,
            label=spec,
        )
        rows.append(
            {
                "code": spec,
                "FER from": counts[0].fer,
                "to": counts[-1].fer,
                "lowest ratio": min(ratios),
                "highest": max(ratios),
            }
        )
    axes.axhspan(0.7, 1.3, color="grey", alpha=0.12)
    axes.set(xscale="log", ylim=(0.5, 1.5))
    plots.finish(axes, "frame error rate", "predicted / observed errors")
    study.table("Predicted over observed frame errors.", rows)
    study.save(figure, "calibration")


def false_alarms(study: Study) -> None:
    """How often pure noise passes a CRC"""
    rows = []
    for spec, options, frames in (
        ("nr-uci:108,32", "list_size=8", 2e5),
        ("nr-uci:108,32", "list_size=32", 1e5),
        ("nr-uci:108,32", "list_size=auto", 2e5),
        ("nr-uci:108,16", "list_size=8", 1e4),
        ("nr-dci:216,37,rnti=unknown", "list_size=8", 1e5),
        ("nr-dci:108,20,rnti=1", "list_size=32", 5e6),
    ):
        chosen = decoder(spec, options=options, min_evidence="off")
        source = np.random.default_rng(1)
        batches = int(frames) * study.pick(1, 20) // 10_000
        passed = sum(
            int(
                chosen.decode(
                    source.standard_normal((10_000, chosen.code.n), dtype=np.float32)
                ).ok.sum()
            )
            for _ in range(batches)
        )
        rows.append(
            {
                "code": spec,
                "options": options,
                "frames": batches * 10_000,
                "passed": passed,
                "rate": passed / (batches * 10_000),
                "L / 2^crc": chosen.options["list_size"] / 2 ** code(spec).crc_length,
            }
        )
    study.table("Frames of pure noise that pass the CRC.", rows)
