# SPDX-License-Identifier: GPL-3.0-or-later
"""A simulated radio channel between burst_transmitter and burst_receiver."""
import math
from typing import Any, Optional

import numpy as np
from gnuradio import analog, blocks, filter, gr

from .._internal.python_block import KeptAlive
from .._internal.snr import noise_variance
from .blocks import AMPLITUDE, SAMPLES_PER_SYMBOL


class _noise_adder(gr.hier_block2):
    def __init__(self, es_n0: float, seed: int) -> None:
        stream = gr.io_signature(1, 1, gr.sizeof_gr_complex)
        super().__init__("noise_adder", stream, stream)
        power = 2 * noise_variance("esn0", es_n0) * SAMPLES_PER_SYMBOL * AMPLITUDE**2
        adder = blocks.add_cc()
        self.connect(self, adder, self)
        # channel_model repeats a small pool of noise samples, which would bias error rates.
        self.connect(analog.noise_source_c(analog.GR_GAUSSIAN, math.sqrt(power), seed), (adder, 1))


class _outage(KeptAlive, gr.sync_block):
    def __init__(self, span: range) -> None:
        super().__init__("outage", [np.complex64], [np.complex64])
        self._span = span

    def work(self, input_items: Any, output_items: Any) -> int:
        out, first = output_items[0], self.nitems_read(0)
        out[:] = input_items[0]
        out[max(self._span.start - first, 0) : max(self._span.stop - first, 0)] = 0
        return len(out)


def impairments(
    es_n0: Optional[float] = None,
    frequency: float = 0.0,
    clock_ppm: float = 0.0,
    scale: float = 1.0,
    seed: int = 1,
    outage: range = range(0),
) -> list[Any]:
    """The blocks to connect in a row. `frequency` is in cycles per sample.

    During the samples of the `outage`, only the noise is left.
    """
    if abs(clock_ppm) > 10_000:
        raise ValueError(f"the clock error is {clock_ppm:g} ppm but must be within 10000")
    chain: list[Any] = [_outage(outage)] if outage else []
    if clock_ppm:
        chain.append(filter.mmse_resampler_cc(0, 1 + clock_ppm * 1e-6))
    if frequency:
        chain.append(blocks.rotator_cc(2 * math.pi * frequency))
    if es_n0 is not None:
        chain.append(_noise_adder(es_n0, seed))
    if scale != 1:
        chain.append(blocks.multiply_const_cc(scale))
    return chain
