# SPDX-License-Identifier: GPL-3.0-or-later
"""Our error rates against other people's published curves. These need Study.data."""
import csv
from pathlib import Path

from ..._internal import plots
from ..._internal.snr import AXIS_LABELS
from ...simulation.curves import crossing, draw_fer, read_reference
from .study import Study, snr_at

ML_CURVES = {
    "golay:24,12": "Golay_N24_K12",
    "bch:31,16": "BCH_N31_K16",
    "bch:63,36": "BCH_N63_K36",
    "bch:63,45": "BCH_N63_K45",
    "bch:63,51": "BCH_N63_K51",
    "bch:127,106": "BCH_N127_K106",
    "h:{data}/matrices/CCSDS_64_128.alist": "ccsds_N128_K64",
}
# Kind, E and A, with the rate matching that they lead to.
NR_POINTS = (
    ("uci", 108, 16, "punctured, parity bits"),
    ("uci", 108, 64, "shortened"),
    ("uci", 432, 18, "repeated, minimum-weight parity bit"),
    ("uci", 1728, 512, "segmented, punctured"),
    ("dci", 108, 40, "shortened"),
    ("dci", 432, 64, "punctured"),
    ("dci", 864, 40, "repeated"),
)


def _data(study: Study) -> Path:
    if study.data is None:
        raise ValueError(
            "this experiment needs --data, the folder of published curves and matrices"
        )
    return study.data


def maximum_likelihood(study: Study) -> None:
    """Default decoding against the published ML curves"""
    figure, (axes,) = plots.new_figure(height=5.5)
    rows = []
    for spec, name in ML_CURVES.items():
        curve = read_reference(_data(study) / "curves/rptu_ml" / f"{name}.csv")
        points = [point for point in zip(*curve) if study.pick(9e-5, 1e-6) < point[1] < 0.2]
        results = study.simulate(
            spec.format(data=study.data),
            [value for value, _, _ in points],
            errors=200,
            frames=1e5 if "CCSDS" in spec else 1e6,
        )
        colour = draw_fer(axes, results, label=name, linestyle="")
        axes.plot(*list(zip(*points))[:2], color=colour, linewidth=1)
        # The distance between the two, in standard errors of their difference.
        deviations = [
            abs(counts.fer / fer - 1)
            / (1 / (errors or 100) + 1 / max(counts.frame_errors, 1)) ** 0.5
            for (_, fer, errors), counts in zip(points, results.curve()[1])
        ]
        rows.append(
            {
                "curve": name,
                "points": len(points),
                "lowest FER": points[-1][1],
                "largest deviation, sigma": max(deviations),
                "dB behind at 1e-3": snr_at(results, 1e-3)
                - crossing(curve.values, curve.fers, 1e-3),
            }
        )
    plots.finish(
        axes,
        AXIS_LABELS["ebn0"],
        "frame error rate",
        "lines: published ML; points: ours on default settings",
    )
    study.table("Against the published ML curves.", rows)
    study.save(figure, "maximum-likelihood")


def nr_channels(study: Study) -> None:
    """5G NR control channels against published curves"""
    folder = _data(study) / "curves/nr_polar"
    cases = []
    for size in (8, 32):
        curve = read_reference(folder / f"PBCH_A32_E864_L{size}.csv")
        cases.append(("nr-bch", size, "repeated", crossing(curve.values, curve.fers, 2e-3), 2e-3))
    with open(folder / "snr_for_fer_1e-3.csv", encoding="utf-8-sig") as file:
        published = {
            (row["kind"], int(row["E"]), int(row["A"])): float(row["ebn0_db"])
            for row in csv.DictReader(file)
            if row["list_size"] == "8"
        }
    cases += [
        (
            f"nr-{kind}:{e},{a}" + (",rnti=1" if kind == "dci" else ""),
            8,
            note,
            published[kind, e, a],
            1e-3,
        )
        for kind, e, a, note in NR_POINTS
    ]
    rows = []
    for spec, size, note, ebn0, fer in cases:
        values = [round(ebn0 + offset, 2) for offset in (-0.4, -0.15, 0.15)]
        ours = snr_at(
            study.simulate(spec, values, f"list_size={size}", errors=150, frames=2e5), fer
        )
        rows.append(
            {
                "code": spec,
                "L": size,
                "rate matching": note,
                "FER": fer,
                "published": ebn0,
                "ours": ours,
                "dB behind": f"{ours - ebn0:+.2f}",
            }
        )
    study.table("The Eb/N0 in dB that 5G NR codes need.", rows)
