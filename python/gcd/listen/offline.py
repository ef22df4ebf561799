# SPDX-License-Identifier: GPL-3.0-or-later
"""A receiver on an array."""
import tempfile
from typing import Any

import numpy as np
from gnuradio import blocks, gr
from numpy.typing import ArrayLike

from .blocks import frame_collector
from .formats import Frame


def receive_file(path: str, item_bytes: int, *chain: Any) -> list[Frame]:
    frames: list[Frame] = []
    graph = gr.top_block()
    graph.connect(blocks.file_source(item_bytes, path, False), *chain)
    graph.msg_connect(chain[-1], "out", frame_collector(frames.append), "in")
    graph.run()
    return frames


def receive(values: ArrayLike, *chain: Any) -> list[Frame]:
    """The frames from a `chain` of blocks that ends with a deframer or mode_s_receiver."""
    items = np.asarray(values, np.complex64 if np.iscomplexobj(values) else np.float32)
    with tempfile.NamedTemporaryFile() as file:  # a vector source would need a list
        items.tofile(file.name)
        return receive_file(file.name, items.itemsize, *chain) if items.size else []
