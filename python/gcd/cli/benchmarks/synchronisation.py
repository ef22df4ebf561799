# SPDX-License-Identifier: GPL-3.0-or-later
"""frame_sync: what it costs, and how surely it locks."""
import tempfile
from functools import partial
from typing import Any, Callable

import numpy as np
import pmt
from gnuradio import blocks, gr
from numpy.typing import NDArray

from ... import code, frame_sync
from ..._internal.snr import noisy_frames
from ..._internal.tables import Row
from ...listen.signals import bits_of
from .flowgraphs import quiet_decoder
from .timing import Effort, microseconds_per_frame

WORD = "0x1ACFFC1D"
SETTINGS = {"BPSK": ("", 1), "QPSK": ("", 2), "QPSK, sync word": (WORD, 2)}
# Each with the Eb/N0 at which it loses about one frame in a hundred.
POLAR_CODES = {
    "polar:128,64,crc=crc6": 2.6,
    "polar:256,128,crc=crc11": 2.3,
    "polar:1024,512,crc=crc11": 1.75,
}
PASSES = 16  # over the same frames

Floats = NDArray[np.float32]


def _received(chosen: code, frames: int, ebn0: float, word: str) -> Floats:
    """A row of LLRs for each frame, with the word before it."""
    llrs = noisy_frames(chosen, frames, ebn0).llrs
    levels = 2.0 * bits_of(bytes.fromhex(word[2:])) - 1
    mean = 4 * chosen.k / chosen.n * 10 ** (ebn0 / 10)
    words = np.random.default_rng(2).normal(mean * levels, (2 * mean) ** 0.5, (frames, len(levels)))
    return np.hstack([words, llrs]).astype(np.float32)


def _run(path: str, make_chain: Callable[[], list[Any]]) -> None:
    graph = gr.top_block()
    graph.connect(blocks.file_source(gr.sizeof_float, path, False), *make_chain())
    graph.run()


def speed(effort: Effort) -> list[Row]:
    """frame_sync and the decoder beside the decoder alone, and the search on noise"""
    rows: list[Row] = []
    for spec, ebn0 in {**POLAR_CODES, "polar:1024,512": 2.3, "golay:24,12": 3.2}.items():
        for name, (word, bits_per_symbol) in SETTINGS.items():
            chosen = code(spec)
            values = _received(chosen, effort.frames(chosen.n), ebn0, word)
            noise = np.random.default_rng(1).standard_normal(effort.values // 4, np.float32)

            def synchronised(last: Callable[[], list[Any]]) -> list[Any]:
                sync = frame_sync(chosen, word, 1, bits_per_symbol)
                sync.set_log_level("error")
                return [sync, *last()]

            def decoding() -> list[Any]:
                return [quiet_decoder(chosen), blocks.null_sink(1)]

            cases: dict[str, tuple[Floats, Callable[[], list[Any]]]] = {
                "alone": (np.tile(values[:, -chosen.n :], (PASSES, 1)), decoding),
                "chain": (np.tile(values, (PASSES + 1, 1)), partial(synchronised, decoding)),
                "locking": (values, partial(synchronised, decoding)),
                "noise": (noise, partial(synchronised, lambda: [blocks.null_sink(4)])),
            }
            with tempfile.TemporaryDirectory() as folder:
                for case, (stream, _) in cases.items():
                    stream.tofile(f"{folder}/{case}")
                times = microseconds_per_frame(
                    {
                        case: (partial(_run, f"{folder}/{case}", chain), 1)
                        for case, (_, chain) in cases.items()
                    },
                    effort,
                )
            locked = times["chain"] - times["locking"]
            rows.append(
                {
                    "code": spec,
                    "link": name,
                    "locked, % of the decoder's rate": 100 * times["alone"] / locked,
                    "on noise, kbit/s": 1000 * len(noise) / times["noise"],
                }
            )
    return rows


def _turned(values: Floats, quarters: int) -> Floats:
    return np.asarray(values.view(np.complex64) * 1j**quarters, np.complex64).view(np.float32)


def _after_slips(spec: str, ebn0: float, word: str, bits_per_symbol: int, slips: int) -> Row:
    """Each slip drops up to a frame's worth of symbols, and turns the carrier at random."""
    chosen, source, frames_between = code(spec), np.random.default_rng(1), 12
    rows = _received(chosen, frames_between * slips, ebn0, word).reshape(slips, -1)
    period = rows.shape[1] // frames_between
    drops = bits_per_symbol * source.integers(1, period // bits_per_symbol, slips)
    quarters = source.integers(0, 4, slips) // (3 - bits_per_symbol) * (3 - bits_per_symbol)
    parts = [_turned(row, turn)[drop:] for row, turn, drop in zip(rows, quarters, drops)]
    ends = np.cumsum([len(part) for part in parts])
    sync, sink = frame_sync(chosen, word, 1, bits_per_symbol), blocks.vector_sink_f()
    sync.set_log_level("error")
    with tempfile.NamedTemporaryFile() as file:
        np.concatenate(parts).tofile(file.name)
        _run(file.name, lambda: [sync, blocks.keep_one_in_n(gr.sizeof_float, chosen.n), sink])

    locks = [pmt.to_python(tag.value) for tag in sink.tags()]
    lengths = np.diff([*(tag.offset for tag in sink.tags()), sync.nitems_written(0) // chosen.n])
    arrived, wrong = np.zeros(slips, int), 0
    for lock, length in zip(locks, lengths):
        starts = lock["offset"] + period * np.arange(length)
        part = min(np.searchsorted(ends, starts[length // 2], "right"), slips - 1)
        turn = 4 * lock["mirrored"] + 2 * lock["inverted"] + lock["swapped"]
        if (ends[part] - starts[0] - chosen.n) % period or turn != quarters[part]:
            wrong += 1
        else:
            first_whole = ends[part] - (frames_between - 1) * period
            arrived[part] += np.count_nonzero((first_whole <= starts) & (starts < ends[part]))
    lost = frames_between - arrived
    return {"slips": slips, "wrong locks": wrong, "frames lost": lost.mean(), "most": lost.max()}


def slips(effort: Effort) -> list[Row]:
    """frame_sync at a frame error rate of 1%: what a slip every 12 frames costs"""
    return [
        {"code": spec, "link": name, **_after_slips(spec, ebn0, *link, effort.values // 100)}
        for spec, ebn0 in list(POLAR_CODES.items())[:2]
        for name, link in SETTINGS.items()
    ]
