# SPDX-License-Identifier: GPL-3.0-or-later
"""The QAM demapper beside GNU Radio's soft decoder, which estimates neither level nor noise."""
import tempfile
from functools import partial
from typing import Any, Callable

import numpy as np
from gnuradio import blocks, digital, gr

from ... import qam_demapper, qam_points
from ..._internal.tables import Row
from .timing import Effort, Trial, best_in_turns, timed

# At an Es/N0 where codes of rate 1/2 work.
MODULATIONS = (("qpsk", 3.0), ("qam16", 8.5), ("qam64", 13.0), ("qam256", 17.5))
TABLE_BITS = 6  # on each axis


def _trial(path: str, symbols: int, make: Callable[[], Any]) -> Trial:
    def run() -> float:
        graph = gr.top_block()
        source = blocks.file_source(gr.sizeof_gr_complex, path, True)
        head = blocks.head(gr.sizeof_gr_complex, symbols)
        graph.connect(source, head, make(), blocks.null_sink(gr.sizeof_float))
        return timed(graph.run, symbols)

    return run


def demapper(effort: Effort) -> list[Row]:
    """Symbols to soft bits: million symbols in a second of CPU time"""
    rows: list[Row] = []
    source, count = np.random.default_rng(1), effort.values
    for modulation, es_n0 in MODULATIONS:
        points = qam_points(modulation)
        exact, tabled = (digital.constellation_calcdist(points, [], 4, 1).base() for _ in range(2))
        tabled.gen_soft_dec_lut(TABLE_BITS)
        noise = source.standard_normal(2 * count).view(complex) * np.sqrt(0.5 / 10 ** (es_n0 / 10))
        theirs = digital.constellation_soft_decoder_cf
        with tempfile.NamedTemporaryFile() as file:
            (source.choice(points, count) + noise).astype(np.complex64).tofile(file.name)
            trial = partial(_trial, file.name)
            times = best_in_turns(
                {
                    "qam_demapper": trial(4 * count, partial(qam_demapper, modulation)),
                    "GNU Radio": trial(2 * count // len(points), partial(theirs, exact)),
                    "with its table": trial(count, partial(theirs, tabled)),
                },
                effort,
            )
        rows.append({"modulation": modulation, **{name: 1 / each for name, each in times.items()}})
    return rows
