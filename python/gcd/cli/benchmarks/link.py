# SPDX-License-Identifier: GPL-3.0-or-later
"""The radio link's receiver, whose one thread does all from samples to PDUs."""
import tempfile
from functools import partial
from pathlib import Path

from gnuradio import blocks, gr

from ... import link
from ..._internal.tables import Row
from ...link.impairments import impairments
from .timing import Effort, microseconds_per_frame


def _record(path: Path, modulation: str, es_n0: float, size: int) -> None:
    graph, sink = gr.top_block(), blocks.file_sink(gr.sizeof_gr_complex, str(path))
    sender, transmitter = link.file_sender(bytes(size)), link.burst_transmitter(
        modulation=modulation
    )
    graph.connect(sender, transmitter, *impairments(es_n0, 0.02, 20), sink)
    graph.run()
    sink.close()


def _receive(path: Path, modulation: str) -> None:
    graph = gr.top_block()
    graph.connect(
        blocks.file_source(gr.sizeof_gr_complex, str(path), False),
        link.burst_receiver(modulation=modulation),
    )
    graph.run()


def receiver(effort: Effort) -> list[Row]:
    """The link's receiver on back-to-back bursts: million samples a second"""
    rows: list[Row] = []
    for modulation, es_n0, signal in (
        ("bpsk", 1, "decoded"),
        ("qpsk", 4, "decoded"),
        ("bpsk", -3, "found but lost"),
        ("qpsk", 0, "found but lost"),
        ("bpsk", -30, "noise alone"),
    ):
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "recording"
            _record(path, modulation, es_n0, effort.values // 20)
            samples = path.stat().st_size // gr.sizeof_gr_complex
            times = microseconds_per_frame(
                {"time": (partial(_receive, path, modulation), samples)}, effort
            )
        rows.append(
            {"modulation": modulation, "Es/N0": es_n0, "bursts": signal, "MS/s": 1 / times["time"]}
        )
    return rows
