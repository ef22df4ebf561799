# SPDX-License-Identifier: GPL-3.0-or-later
"""Polar decoding and encoding, one thread, soft values in and payload bits out."""
from functools import partial
from statistics import geometric_mean
from typing import Any, Iterator

import numpy as np
from gnuradio import fec

from ... import _native, available_kernels, code, decoder, polar_spec
from ..._internal.snr import noisy_frames
from ..._internal.tables import Row
from .timing import Effort, Job, decoding, decoding_all, microseconds_per_frame

# N, payload bits and Eb/N0, each with CRC-11 and lists of 8 and 32.
CASES = (
    (128, 32, 3.0),
    (128, 64, 3.0),
    (128, 96, 4.0),
    (256, 128, 2.5),
    (1024, 256, 1.25),
    (1024, 512, 1.75),
    (1024, 768, 3.0),
)
LIST_SIZES = (8, 32)
# For each of them, the Eb/N0 at which a list of 8 loses 1 frame in 1000, and 1 in 50.
WORKING_EBN0 = (3.54, 3.59, 4.59, 2.83, 1.62, 2.07, 3.26)
WEAK_EBN0 = (2.48, 2.76, 3.77, 2.14, 1.0, 1.63, 2.85)


def _cases() -> Iterator[tuple[dict[str, Any], code, float]]:
    for n, k, ebn0 in CASES:
        for list_size in LIST_SIZES:
            yield {"N, A": f"{n}, {k}", "L": list_size}, code(polar_spec(n, k, crc="crc11")), ebn0


def _lone_microseconds(polar: code, llrs: Any, effort: Effort, **options: Any) -> float:
    timed = decoder(polar, **options)
    return min(float(timed.latencies(llrs).mean()) for _ in range(effort.rounds)) * 1e6


def modes(effort: Effort) -> list[Row]:
    """Each mode over the 14 cases, in batches and alone: geometric means in microseconds"""
    rows: list[Row] = []
    each_mode: tuple[tuple[str, dict[str, Any], float], ...] = (
        ("CA-SCL", {}, 0.0),
        ("SC, 1 dB higher", {"list_size": 1}, 1.0),
        ("adaptive", {"adaptive": True}, 0.0),
        ("adaptive, 1.5 dB higher", {"adaptive": True}, 1.5),
        ("fold", {"crc_mode": "fold"}, 0.0),
    )
    for name, options, rise in each_mode:
        batches, alone = [], []
        for case, polar, ebn0 in _cases():
            chosen = {"list_size": case["L"], **options}
            llrs = noisy_frames(polar, effort.frames(polar.n), ebn0 + rise).llrs
            batches.append(
                microseconds_per_frame({"": decoding(polar, llrs, **chosen)}, effort)[""]
            )
            alone.append(_lone_microseconds(polar, llrs, effort, **chosen))
        rows.append(
            {"mode": name, "batch": geometric_mean(batches), "alone": geometric_mean(alone)}
        )
    return rows


def _gr_fec_decoding(polar: code, list_size: int, ebn0: float, frames: int) -> Job:
    """gr-fec's SCL on the same frozen set. It has no CRC, and sends bits in reversed order."""
    frozen = polar.frozen_positions()
    k = polar.n - len(frozen)
    same_code = code(polar_spec(polar.n, k, frozen=frozen, bit_reversed=True))
    llrs = noisy_frames(same_code, frames, ebn0 + 10 * np.log10(polar.k / k)).llrs
    rival = fec.polar_decoder_sc_list.make(list_size, polar.n, k, frozen, [0] * len(frozen))
    return partial(_native.run_fec_decoder, rival, llrs), frames


def _with_mean(rows: list[dict[str, Any]]) -> list[Row]:
    means = {
        name: geometric_mean(row[name] for row in rows) if name.endswith(" x") else ""
        for name in rows[0]
    }
    return [*rows, {**means, "N, A": "geometric mean"}]


def default_plan(effort: Effort) -> list[Row]:
    """The default's time over that of list_size=8, where that loses 1 frame in 1000 or in 50"""
    rows = []
    for (n, k, _), working, weak in zip(CASES, WORKING_EBN0, WEAK_EBN0):
        polar, frames = code(polar_spec(n, k, crc="crc11")), effort.frames(n)
        llrs = noisy_frames(polar, 8 * frames, working).llrs
        noise = np.random.default_rng(1).standard_normal((frames, n), np.float32)
        row: dict[str, Any] = {"N, A": f"{n}, {k}"}
        for name, call, values in (
            ("decode_bits", decoding, llrs),
            ("decode", decoding_all, llrs),
            ("decode, 1 in 50", decoding_all, noisy_frames(polar, frames, weak).llrs),
            ("noise", decoding_all, noise),
        ):
            jobs = {"default": call(polar, values), "list": call(polar, values, list_size=8)}
            times = microseconds_per_frame(jobs, effort)
            row[f"{name} x"] = times["default"] / times["list"]
        row["alone x"] = _lone_microseconds(polar, llrs[:frames], effort) / _lone_microseconds(
            polar, llrs[:frames], effort, list_size=8
        )
        rows.append(row)
    return _with_mean(rows)


def throughput(effort: Effort) -> list[Row]:
    """SCL by GCD on many frames at once: microseconds per frame, and times faster than gr-fec"""
    rows = []
    for row, polar, ebn0 in _cases():
        llrs = noisy_frames(polar, effort.frames(polar.n), ebn0).llrs
        few = max(len(llrs) // 8, 4)
        jobs = {
            "gr-fec": _gr_fec_decoding(polar, row["L"], ebn0, max(len(llrs) // (8 * row["L"]), 2))
        }
        for kernels in available_kernels():
            jobs[kernels] = decoding(
                polar,
                llrs[:few] if kernels in ("volk", "generic") else llrs,
                list_size=row["L"],
                kernels=kernels,
            )
        times = microseconds_per_frame(jobs, effort)
        rows.append(
            {
                **row,
                **times,
                **{f"{name} x": times["gr-fec"] / times[name] for name in available_kernels()},
            }
        )
    return _with_mean(rows)


def latency(effort: Effort) -> list[Row]:
    """SCL by GCD on lone frames: microseconds, as median / 99.9th percentile / worst"""
    rows: list[Row] = []
    for row, polar, ebn0 in _cases():
        llrs = noisy_frames(polar, min(effort.frames(polar.n), 1024), ebn0).llrs
        for kernels in available_kernels():
            timed = decoder(polar, list_size=row["L"], kernels=kernels)
            # Each frame's better of two runs, so that preemption is not taken for decoding.
            seconds = np.minimum(timed.latencies(llrs), timed.latencies(llrs))
            row[kernels] = " / ".join(
                f"{value:.3g}" if value < 1000 else f"{value:.0f}"
                for value in np.percentile(seconds * 1e6, (50, 99.9, 100))
            )
        rows.append(row)
    return rows


def adaptive(effort: Effort) -> list[Row]:
    """Adaptive decoding and SC: microseconds per frame, at the case's Eb/N0 and 1.5 dB higher"""
    rows: list[Row] = []
    for row, polar, ebn0 in _cases():
        usual, better = (
            noisy_frames(polar, effort.frames(polar.n), ebn0 + more).llrs for more in (0, 1.5)
        )
        rows.append(
            {
                **row,
                **microseconds_per_frame(
                    {
                        "list": decoding(polar, usual, list_size=row["L"]),
                        "adaptive": decoding(polar, usual, list_size=row["L"], adaptive=True),
                        "adaptive, +1.5 dB": decoding(
                            polar, better, list_size=row["L"], adaptive=True
                        ),
                        "sc": decoding(polar, usual, algorithm="sc"),
                    },
                    effort,
                ),
            }
        )
    return rows


def encoding(effort: Effort) -> list[Row]:
    """The polar encoder at rate 1/2: microseconds per frame"""
    rows: list[Row] = []
    for n in (128, 1024):
        natural, as_gr_fec = (
            code(polar_spec(n, n // 2, bit_reversed=order)) for order in (False, True)
        )
        payloads = noisy_frames(natural, effort.frames(n), 0).payloads
        rival = fec.polar_encoder.make(n, n // 2, natural.frozen_positions(), [0] * (n // 2), False)
        rows.append(
            {
                "N": n,
                **microseconds_per_frame(
                    {
                        "gr-fec": (
                            partial(_native.run_fec_encoder, rival, payloads),
                            len(payloads),
                        ),
                        "ours": (partial(natural.encode, payloads), len(payloads)),
                        "ours, bit_reversed": (partial(as_gr_fec.encode, payloads), len(payloads)),
                    },
                    effort,
                ),
            }
        )
    return rows


def growth(effort: Effort) -> list[Row]:
    """Rate 1/2 at 2 dB: picoseconds per L * N * log2(N)"""
    rows: list[Row] = []
    for list_size in LIST_SIZES:
        codes = [
            code(polar_spec(n, n // 2, crc="crc11", construction="ga"))
            for n in (1024, 2048, 4096, 8192, 16384)
        ]
        times = microseconds_per_frame(
            {
                f"N={polar.n}": decoding(
                    polar, noisy_frames(polar, effort.frames(polar.n), 2).llrs, list_size=list_size
                )
                for polar in codes
            },
            effort,
        )
        rows.append(
            {
                "L": list_size,
                **{
                    name: 1e6 * time / (list_size * polar.n * np.log2(polar.n))
                    for polar, (name, time) in zip(codes, times.items())
                },
            }
        )
    return rows


def _join_leaves(lengths: list[int]) -> list[int]:
    """The tree with every pair of sibling leaves made one."""
    joined: list[int] = []
    fresh = False
    for length in lengths:
        if fresh and joined[-1] == length and (sum(joined) - length) % (2 * length) == 0:
            joined[-1], fresh = 2 * length, False
        else:
            joined, fresh = [*joined, length], True
    return joined


def trees(effort: Effort) -> list[Row]:
    """The fast tree against others: microseconds per frame"""
    rows: list[Row] = []
    for row, polar, ebn0 in _cases():
        llrs = noisy_frames(polar, effort.frames(polar.n) // 2, ebn0).llrs
        fast = [leaf.length for leaf in decoder(polar).leaves()]
        split = [half for length in fast for half in ([length // 2] * 2 if length > 1 else [1])]
        rows.append(
            {
                **row,
                **microseconds_per_frame(
                    {
                        "bit-wise": decoding(polar, llrs, list_size=row["L"], algorithm="scl"),
                        "leaves halved": decoding(polar, llrs, list_size=row["L"], tree=split),
                        "fast": decoding(polar, llrs, list_size=row["L"]),
                        "siblings joined": decoding(
                            polar,
                            llrs[: len(llrs) // 32 + 1],
                            list_size=row["L"],
                            tree=_join_leaves(fast),
                        ),
                    },
                    effort,
                ),
            }
        )
    return rows


def broadcast_channel(effort: Effort) -> list[Row]:
    """PBCH at L=8 and 4 dB, against its mother code alone: microseconds per frame"""
    pbch = code("nr-bch")
    mother = code(polar_spec(512, 32, crc="crc24c", frozen=pbch.frozen_positions()))
    times = microseconds_per_frame(
        {
            name: decoding(each, noisy_frames(each, effort.frames(each.n), 4).llrs, list_size=8)
            for name, each in (("mother code", mother), ("nr-bch", pbch))
        },
        Effort(4 * effort.rounds, effort.values),
    )
    return [{**times, "added, %": 100 * (times["nr-bch"] / times["mother code"] - 1)}]
