# SPDX-License-Identifier: GPL-3.0-or-later
"""The paper's experiments on GCD itself (Sections II and III)."""
import math
from typing import Sequence

import numpy as np

from ..._internal import plots
from ..._internal.snr import AXIS_LABELS, noise_variance
from ...simulation.curves import draw_fer
from ..analysis import drawings, truncation
from .study import Study, draw_queries, snr_at, steps

SERIAL = "gcd,parallel_bits=0"
EB_N0, PAPER_SNR = AXIS_LABELS["ebn0"], AXIS_LABELS["inv-sigma2"]
FER, QUERIES = "frame error rate", "queries per frame"


def gcd_against_gnd(study: Study) -> None:
    """Queries of GCD and GND on RM codes of length 32 at a FER of 1e-3"""
    rows = []
    for k in (6, 16, 26):
        ebn0 = round(snr_at(study.simulate(f"rm:32,{k}", steps(3, 6.5)), 1e-3), 2)
        results = study.simulate(
            f"rm:32,{k}", [ebn0], SERIAL, "gnd", errors=10**9, frames=100 if k == 6 else 20_000
        )
        gcd, gnd = results.points[0].counts
        rows.append(
            {
                "K": k,
                "Eb/N0": ebn0,
                "GCD": gcd.per_frame(gcd.queries),
                "GND": gnd.per_frame(gnd.queries),
                "GND gave up": gnd.per_frame(gnd.inexact_frames),
            }
        )
    study.table("Mean queries on RM(32,K) at a FER of 1e-3; GND gives up after 2^20.", rows)


def gcd_against_osd(study: Study) -> None:
    """FER and queries of GCD and OSD on RM codes of length 64"""
    figure, (rates, queries) = plots.new_figure(columns=2)
    target = study.pick(1e-3, 1e-5)
    dimensions, counted = (7, 22, 42, 57), []
    for k in dimensions:
        osd = study.simulate(f"rm:64,{k}", steps(1, study.pick(6, 8)), "osd", frames=2e5)
        colour = draw_fer(rates, osd, label=f"K = {k}, OSD", marker="")
        ebn0 = round(snr_at(osd, target), 2)
        gcd = study.simulate(
            f"rm:64,{k}",
            [value for value in steps(1, 7, 1) if value < ebn0],
            "gcd,max_queries=0",
            errors=40,
            frames=2e4,
        )
        draw_fer(
            rates,
            gcd,
            label=f"K = {k}, GCD",
            color=colour,
            linestyle="",
            fillstyle="none",
            markersize=7,
        )
        counted.append(
            study.simulate(
                f"rm:64,{k}",
                [ebn0],
                SERIAL,
                "osd,parallel_bits=0",
                errors=10**9,
                frames=300 if k == 22 else 10_000,
            )
            .points[0]
            .counts
        )
    for index, name in enumerate(("GCD", "OSD")):
        queries.bar(
            np.arange(4) + 0.3 * index,
            [each[index].per_frame(each[index].queries) for each in counted],
            0.3,
            log=True,
            label=name,
        )
    queries.set_xticks(np.arange(4) + 0.15, map(str, dimensions))
    plots.finish(rates, EB_N0, FER, "RM(64,K)")
    plots.finish(queries, "K", QUERIES, f"serial search at a FER of {target:g}")
    study.save(figure, "gcd-against-osd")


def genie_and_lanes(study: Study) -> None:
    """Queries on RM(64,42) with a genie, and in parallel"""
    figure, (genie, lanes) = plots.new_figure(columns=2)
    names = ["GCD", "genie-aided GCD", *(f"parallel_bits = {bits}" for bits in (2, 4, 6))]
    results = study.simulate(
        "rm:64,42", steps(3, 6), SERIAL, "genie,parallel_bits=0", errors=10**9, frames=3000
    )
    draw_queries(genie, results, names[:2])
    results = study.simulate(
        "rm:64,42",
        steps(3, 6),
        SERIAL,
        *(f"gcd,parallel_bits={bits}" for bits in (2, 4, 6)),
        errors=10**9,
        frames=3000,
    )
    draw_queries(lanes, results, names[:1] + names[2:])
    for axes in (genie, lanes):
        plots.finish(axes, EB_N0, QUERIES, "RM(64,42), L = 1")
    study.save(figure, "genie-and-lanes")


def distributions(study: Study) -> None:
    """The CCDFs of D and Gamma for K = 42 and 51"""
    figure, axes = plots.new_figure(2, 2)
    rows = []
    for k, (ranks, weights) in ((42, axes[:2]), (51, axes[2:])):
        for snr in (4, 5, 6):
            plan = truncation.plan(
                k,
                noise_variance("inv-sigma2", snr),
                1e-4,
                study.pick(40_000, 10**6),
                count_limit=100_000,
            )
            drawings.draw_ranks(ranks, plan, f", {snr} dB")
            drawings.draw_weights(weights, plan, f", {snr} dB")
            if k == 42 and snr < 6:
                rows.append(
                    {
                        PAPER_SNR: snr,
                        "paper": {4: "about 0.90", 5: "about 0.98"}[snr],
                        "counting": float(np.mean(plan.counted <= 1000)),
                        "saddlepoint": float(np.mean(plan.saddlepoint <= 1000)),
                    }
                )
        plots.finish(ranks, "max_queries", "P(D > max_queries)", f"K = {k}; SNR is 1/sigma^2")
        plots.finish(
            weights, "max_soft_weight", "P(Gamma > max_soft_weight)", f"K = {k}; SNR is 1/sigma^2"
        )
    study.table("P(D <= 1000) for K = 42.", rows)
    study.save(figure, "distributions")


def truncations(study: Study) -> None:
    """Truncated GCD on RM(64,42) with L = 2 and on eBCH(64,51)"""
    figure, axes = plots.new_figure(2, 2)
    for (spec, list_size, values), (rates, queries) in (
        (("rm:64,42", 2, steps(3, 4.5)), axes[:2]),
        (("ebch:64,51", 1, steps(4.5, 7)), axes[2:]),
    ):
        limits = [
            "max_queries=30000",
            "max_soft_weight=14",
            "tolerated_loss=1e-3",
            "stop_margin=auto",
        ]
        limits[0] = limits[0] if list_size == 2 else "max_queries=1000"
        decoders = [
            f"{SERIAL},list_size={list_size},{limit}" for limit in ["max_queries=0", *limits]
        ]
        results = study.simulate(
            spec,
            values,
            *decoders,
            axis="inv-sigma2",
            errors=60,
            frames=500 if list_size == 2 else 1e5,
        )
        labels = ["GCD", *limits]
        for index, label in enumerate(labels):
            draw_fer(rates, results, index, label)
        draw_queries(queries, results, labels)
        plots.finish(rates, PAPER_SNR, FER, f"{spec}, L = {list_size}")
        plots.finish(queries, PAPER_SNR, QUERIES, f"{spec}, L = {list_size}")
    study.save(figure, "truncations")


def _gap_bounds(values: Sequence[float], max_queries: int, samples: int) -> list[float]:
    return [
        float(
            np.mean(
                truncation.counted_ranks(
                    truncation.draw_llrs(42, noise_variance("inv-sigma2", value), samples),
                    max_queries,
                )
                > max_queries
            )
        )
        or math.nan
        for value in values
    ]


def same_dimension(study: Study) -> None:
    """One bound for the loss of max_queries on three kinds of code with K = 42"""
    figure, (rates, gaps) = plots.new_figure(columns=2)
    values, budget = steps(4, 7), 1000
    for spec in ("rm:64,42", "polar:64,42", "random:64,42", "random:80,42"):
        results = study.simulate(
            spec,
            values,
            "osd",
            f"{SERIAL},max_queries={budget}",
            axis="inv-sigma2",
            errors=10**9,
            frames=20_000,
        )
        colour = draw_fer(rates, results, 0, f"{spec}, ML")
        draw_fer(rates, results, 1, f"{spec}, truncated", color=colour, linestyle="--")
        gaps.semilogy(
            values,
            [
                max(cut.fer - best.fer, 0) or math.nan
                for best, cut in (p.counts for p in results.points)
            ],
            "o",
            color=colour,
            fillstyle="none",
            label=spec,
        )
    gaps.semilogy(
        values,
        _gap_bounds(values, budget, study.pick(100_000, 10**6)),
        "k-",
        label="bound: P(D > max_queries)",
    )
    plots.finish(rates, PAPER_SNR, FER, f"max_queries = {budget}")
    plots.finish(gaps, PAPER_SNR, "FER lost to truncation", "K = 42")
    study.save(figure, "same-dimension")
