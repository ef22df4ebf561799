# SPDX-License-Identifier: GPL-3.0-or-later
"""What options cost, each over the time without it. One thread."""
from statistics import geometric_mean
from typing import Any

from ... import available_kernels, code, polar_spec
from ..._internal.snr import noisy_frames
from ..._internal.tables import Row
from .polar import CASES, LIST_SIZES
from .timing import Effort, Job, decoding, decoding_all, microseconds_per_frame


def _over_the_first(jobs: dict[str, Job], effort: Effort) -> dict[str, float]:
    times = microseconds_per_frame(jobs, effort)
    first = times.pop(next(iter(jobs)))
    return {name: time / first for name, time in times.items()}


def long_lists(effort: Effort) -> list[Row]:
    """The time per path of a long list, over that of a list of 32"""
    rows: list[Row] = []
    for n, ebn0 in ((128, 3.0), (1024, 1.75)):
        polar = code(polar_spec(n, n // 2, crc="crc11"))
        llrs = noisy_frames(polar, effort.frames(16 * n), ebn0).llrs
        for kernels in (name for name in available_kernels() if name != "volk"):
            jobs = {}
            for size in (32, 64, 128, 256):
                job, frames = decoding(polar, llrs, list_size=size, kernels=kernels)
                jobs[f"L={size}"] = job, frames * size
            rows.append({"N": n, "kernels": kernels, **_over_the_first(jobs, effort)})
    return rows


def polar_options(effort: Effort) -> list[Row]:
    """decode() with an option over decode() without: the 14 cases' geometric mean, and N = 4096"""
    tried = ("soft_output=1", "stop_margin=auto", "tolerated_loss=0.001", "max_queries=4")

    def ratios(n: int, k: int, ebn0: float, list_size: int, **design: Any) -> dict[str, float]:
        polar = code(polar_spec(n, k, crc="crc11", **design))
        llrs = noisy_frames(polar, effort.frames(n * list_size // 8), ebn0).llrs
        jobs = {
            each: decoding_all(polar, llrs, list_size=list_size, options=each)
            for each in ("", *tried)
        }
        return _over_the_first(jobs, effort)

    short = [ratios(*case, size) for case in CASES for size in LIST_SIZES]
    long = [ratios(4096, 2048, 1.5, size, construction="ga") for size in LIST_SIZES]
    return [
        {
            "option": name,
            "14 cases": geometric_mean(each[name] for each in short),
            "N=4096": geometric_mean(each[name] for each in long),
        }
        for name in tried
    ]


def linear_soft_output(effort: Effort) -> list[Row]:
    """decode() with soft output over decode() without"""
    rows: list[Row] = []
    for spec, ebn0 in (
        ("hamming:7,4", 5.0),
        ("ebch:64,57", 5.0),
        ("ebch:128,120", 6.0),
        ("ebch:32,21", 4.0),
        ("golay:24,12", 3.5),
        ("ebch:64,51", 4.5),
        ("ebch:128,113", 5.0),
        ("ebch:32,16", 3.5),
        ("bch:255,239", 5.5),
    ):
        chosen = code(spec)
        llrs = noisy_frames(chosen, effort.frames(512), ebn0).llrs
        jobs = {
            "plain": decoding_all(chosen, llrs),
            "times": decoding_all(chosen, llrs, soft_output=True),
        }
        rows.append({"code": spec, "checks": chosen.n - chosen.k, **_over_the_first(jobs, effort)})
    return rows
