# SPDX-License-Identifier: GPL-3.0-or-later
"""The stream decoder in a flowgraph, against the library alone."""
import tempfile
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any, Sequence

from gnuradio import blocks, gr

from .. import code, gcd_decoder
from ..snr import noisy_frames
from ..tables import Row
from .timing import Effort, Job, decoding, microseconds_per_frame

PASSES = 24  # over the same frames, so that starting a flowgraph is a small part


def quiet_decoder(chosen: code, **options: Any) -> Any:
    """Some frames are meant to be lost, and the tables should not be buried in the log."""
    block: Any = gcd_decoder(chosen, **options)
    block.set_log_level("error")
    return block


def _run_flowgraph(chosen: code, path: str, **options: Any) -> None:
    # Of the in-tree sources, file_source takes the least time from the decoder's cores.
    graph = gr.top_block()
    graph.connect(
        blocks.file_source(gr.sizeof_float, path, False),
        quiet_decoder(chosen, **options),
        blocks.null_sink(1),
    )
    graph.run()


def _run_side_by_side(jobs: Sequence[Job]) -> None:
    with ThreadPoolExecutor(len(jobs)) as pool:
        list(pool.map(lambda job: [job[0]() for _ in range(PASSES // len(jobs))], jobs))


def streams(effort: Effort) -> list[Row]:
    """Source, stream decoder and sink: microseconds per frame, and what a second thread gains"""
    rows: list[Row] = []
    for spec, ebn0, list_size in (
        ("rm:64,42", 4.0, 1),
        ("polar:128,64,crc=crc11", 3.0, 8),
        ("polar:1024,512,crc=crc11", 1.75, 8),
        ("polar:1024,512,crc=crc11", 1.75, 32),
        ("polar:1024,512,crc=crc11", 1.75, 128),
    ):
        chosen = code(spec)
        llrs = noisy_frames(
            chosen, max(effort.frames(chosen.n) // max(list_size // 16, 1), 2), ebn0
        ).llrs
        frames = PASSES * len(llrs)
        library = [decoding(chosen, llrs, list_size=list_size) for _ in range(2)]
        with tempfile.NamedTemporaryFile() as file:
            file.writelines([llrs.tobytes()] * PASSES)
            file.flush()
            graph = partial(_run_flowgraph, chosen, file.name, list_size=list_size)
            times = microseconds_per_frame(
                {
                    name: (job, frames)
                    for name, job in (
                        ("library", partial(_run_side_by_side, library[:1])),
                        ("tags off", partial(graph, tags=False)),
                        ("tags on", graph),
                        ("ok alone", partial(graph, tag_keys=["ok"])),
                        ("two decoders", partial(_run_side_by_side, library)),
                        ("two threads", partial(graph, tags=False, threads=2)),
                    )
                },
                effort,
            )
        two_threads, two_decoders = times.pop("two threads"), times.pop("two decoders")
        rows.append(
            {
                "code": spec,
                "L": list_size,
                **times,
                "tags off, % of library": 100 * times["library"] / times["tags off"],
                "threads=2 x": times["tags off"] / two_threads,
                "two library decoders x": times["library"] / two_decoders,
            }
        )
    return rows
