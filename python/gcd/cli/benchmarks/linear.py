# SPDX-License-Identifier: GPL-3.0-or-later
"""Guessing decoders, one thread."""
from functools import partial
from pathlib import Path

import numpy as np
from gnuradio import fec, gr

from ... import _native, code, decoder
from ..._internal.snr import noisy_frames
from ..._internal.tables import Row
from .timing import Effort, Job, decoding, microseconds_per_frame


def maximum_likelihood(effort: Effort) -> list[Row]:
    """Exact ML decoding: microseconds per frame"""
    rows: list[Row] = []
    for spec, ebn0 in (("golay:24,12", 4.0), ("rm:64,42", 4.0), ("ebch:64,51", 4.5)):
        chosen = code(spec)
        llrs = noisy_frames(chosen, effort.frames(chosen.n), ebn0).llrs
        rows.append(
            {
                "code": spec,
                "Eb/N0": ebn0,
                **microseconds_per_frame(
                    {
                        "Algorithm 1": decoding(
                            chosen, llrs, algorithm="gcd", parallel_bits=0, max_queries=0
                        ),
                        "Algorithm 3": decoding(chosen, llrs, algorithm="gcd", max_queries=0),
                        "auto": decoding(chosen, llrs, max_queries=0),
                    },
                    effort,
                ),
            }
        )
    return rows


def mid_rate(effort: Effort) -> list[Row]:
    """Codes that plain guessing is slow on: microseconds per frame, and frame errors"""
    rows: list[Row] = []
    for spec, ebn0, frames in (
        ("ebch:128,64", 2, 10000),
        ("ebch:128,64", 3, 10000),
        ("ebch:128,64", 4, 20000),
        ("ft8", 2, 2000),
        ("bch:255,71", 2, 1000),
    ):
        chosen = code(spec)
        sent = noisy_frames(chosen, max(frames * effort.values // Effort.values, 8), ebn0)
        row: dict[str, object] = {"code": spec, "Eb/N0": ebn0, "frames": len(sent.llrs)}
        for name, options in (("stop_margin=auto", "stop_margin=auto"), ("default", "")):
            job = decoding(chosen, sent.llrs, options=options)
            result = decoder(chosen, options=options).decode(sent.llrs)
            row[name] = microseconds_per_frame({name: job}, Effort(rounds=2))[name]
            row[f"errors ({name[0]})"] = int((result.bits != sent.payloads).any(axis=1).sum())
        rows.append({**row, "proven, %": 100 * float(result.exact.mean())})
    return rows


def hard_decisions(effort: Effort) -> list[Row]:
    """Hard decisions with as many errors as are guaranteed: microseconds per frame"""
    rows: list[Row] = []
    for spec, errors in (
        ("bch:127,106", 3),
        ("bch:255,207", 6),
        ("bch:1023,513", 57),
        ("rm:256,93", 15),
        ("crc:112,88,poly=0x1FFF409", 2),
        ("crc:88,56,poly=crc32", 4),
        ("polar:1024,960,crc=crc32", 2),
    ):
        chosen = code(spec)
        words = noisy_frames(chosen, effort.frames(8 * chosen.n), 0).codewords
        flips = np.random.default_rng(1).random(words.shape).argsort(axis=1) < errors
        job = decoding(chosen, words ^ flips, input="bits")
        times = microseconds_per_frame({"time": job}, effort)
        rows.append({"code": spec, "errors": errors, **times})
    return rows


def ldpc(effort: Effort) -> list[Row]:
    """GNU Radio's LDPC codes, against its decoder: microseconds per frame, and our frame errors"""
    rows: list[Row] = []
    for name, ebn0 in (
        ("n_0500_k_0127_gap_21", 2.2),
        ("n_1100_k_0442_gap_24", 1.9),
        ("n_1800_k_0902_gap_28", 1.75),
    ):
        path = str(Path(gr.prefix(), "share/gnuradio/fec/ldpc", name + ".alist"))
        chosen = code("h:" + path)
        sent = noisy_frames(chosen, effort.frames(1024), ebn0)
        rival = fec.ldpc_decoder.make(path)  # 50 rounds at most, on LLRs
        few = sent.llrs[: len(sent.llrs) // 16]
        jobs: dict[str, Job] = {
            "gr-fec": (partial(_native.run_fec_decoder, rival, few), len(few)),
            "ours": decoding(chosen, sent.llrs),
        }
        wrong = (decoder(chosen).decode_bits(sent.llrs) != sent.payloads).any(axis=1)
        rows.append(
            {
                "N, K": f"{chosen.n}, {chosen.k}",
                "Eb/N0": ebn0,
                **microseconds_per_frame(jobs, Effort(rounds=min(effort.rounds, 2))),
                "errors": f"{wrong.sum()} of {len(wrong)}",
            }
        )
    return rows


def rejection(effort: Effort) -> list[Row]:
    """Noise in place of a frame: microseconds per candidate, and to make the code"""
    rows: list[Row] = []
    for spec in ("mode-s", "crc:296,280,poly=crc-16/cms", "crc:65536,65504,poly=crc-32", "ft8"):
        chosen = code(spec)
        noise = (
            np.random.default_rng(1)
            .normal(0, 3, (effort.frames(8 * chosen.n), chosen.n))
            .astype(np.float32)
        )
        jobs: dict[str, Job] = {
            "min_evidence=12": decoding(chosen, noise, min_evidence=12),
            "max_corrected=2": decoding(chosen, noise, max_corrected=2),
            "default": decoding(chosen, noise[:64]),
            "making": (partial(code, spec), 1),
        }
        rows.append({"code": spec, **microseconds_per_frame(jobs, effort)})
    return rows


def worst_case(effort: Effort) -> list[Row]:
    """Pure noise at the default budgets: milliseconds for a lone frame"""
    rows: list[Row] = []
    for spec, options in (
        ("golay:24,12", ""),
        ("ebch:64,51", ""),
        ("rm:64,42", ""),
        ("ebch:128,64", ""),
        ("ebch:128,64", "gnd"),
        ("random:1024,512", ""),
        ("random:4096,2048", ""),
        ("polar:1024,512,crc=crc11", "list_size=32"),
        ("polar:1024,512,crc=crc11", "soft_output=1"),
        ("polar:65536,32768,crc=crc32,construction=matched", ""),
        ("nr-bch", ""),
    ):
        timed = decoder(spec, options=options)
        frames = (
            200
            if timed.code.n <= 64 or timed.code.is_polar and timed.code.n <= 1024
            else effort.rounds
        )
        noise = np.random.default_rng(1).standard_normal((frames, timed.code.n), dtype=np.float32)
        seconds = np.minimum(timed.latencies(noise), timed.latencies(noise))
        rows.append(
            {
                "code": spec,
                "options": options,
                "frames": frames,
                "median": float(np.median(seconds) * 1e3),
                "worst": float(seconds.max() * 1e3),
            }
        )
    return rows
