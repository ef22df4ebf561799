# SPDX-License-Identifier: GPL-3.0-or-later
"""The radio link's frame loss, against the same code with ideal synchronisation."""
import math
from typing import Any

import numpy as np
from gnuradio import blocks, gr

from ... import code, link
from ..._internal import plots
from ..._internal.snr import AXIS_LABELS
from ...link.blocks import BITS_PER_SYMBOL
from ...link.impairments import impairments
from ...simulation.curves import crossing, draw_fer
from .study import Study, snr_at, steps

FREQUENCY_OFFSET = 0.005  # cycles per sample
CLOCK_PPM = 50


def _lost_share(modulation: str, es_n0: float, frames: int) -> float:
    payload = np.random.default_rng(1).integers(0, 256, frames * code(link.DEFAULT_CODE).k // 8)
    transmitter, receiver = link.burst_transmitter(modulation=modulation), link.burst_receiver(
        modulation=modulation
    )
    channel, arrived = impairments(es_n0, FREQUENCY_OFFSET, CLOCK_PPM), blocks.message_debug()
    graph = gr.top_block()
    graph.connect(blocks.vector_source_b(payload.tolist()), transmitter, *channel, receiver)
    graph.msg_connect(receiver, "out", arrived, "store")
    graph.run()
    return float(1 - arrived.num_messages() / frames)


def frame_loss(study: Study) -> None:
    """The radio link's frame loss against Es/N0"""
    figure, (axes,) = plots.new_figure()
    rows: list[dict[str, Any]] = []
    for modulation, bits in BITS_PER_SYMBOL.items():
        # With ideal synchronisation, QPSK is two BPSK channels of half the energy.
        shift = 10 * math.log10(bits)
        ideal = study.simulate(link.DEFAULT_CODE, steps(-2, -1, 0.25), axis="esn0", frames=1e5)
        for point in ideal.points:
            point.value += shift
        colour = draw_fer(axes, ideal, label=f"{modulation}, ideal synchronisation", marker="")
        values = [value + shift for value in steps(-1.75, -0.75, 0.25)]
        losses = [
            _lost_share(modulation, value, frames * study.pick(1, 10))
            for value, frames in zip(values, (200, 300, 600, 1200, 1200))
        ]
        axes.plot(
            values,
            [loss or math.nan for loss in losses],
            "o--",
            color=colour,
            label=f"{modulation}, the link",
        )
        rows.append(
            {
                "modulation": modulation,
                **{
                    f"dB behind at {loss:g}": crossing(values, losses, loss) - snr_at(ideal, loss)
                    for loss in (0.1, 0.01)
                },
            }
        )
    plots.finish(
        axes,
        AXIS_LABELS["esn0"],
        "frames lost",
        f"{link.DEFAULT_CODE}; offset {FREQUENCY_OFFSET} of the sample rate, clock {CLOCK_PPM} ppm",
    )
    study.table("The link against ideal synchronisation.", rows)
    study.save(figure, "link-frame-loss")
