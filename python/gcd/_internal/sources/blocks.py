# SPDX-License-Identifier: GPL-3.0-or-later
"""The blocks at the head of a receiver. Either can end its stream, which gives out the frames
that receivers still hold. Stopping the flowgraph would lose them."""
import time
from typing import Any, Callable, Optional

import numpy as np
from gnuradio import gr

from ..python_block import WORK_DONE, KeptAlive
from .excerpt import Excerpt
from .meter import Meter
from .raw import Floats
from .readers import Reader

BUFFER_ITEMS = 1 << 17  # 16 times the usual buffer, so that calls into Python are few
POLL_SECONDS = 0.01

Failure = Callable[[], Optional[str]]


class Watch:
    """What has passed, and how the stream ends. Other threads may use all of it."""

    def __init__(self, is_complex: bool, swaps_iq: bool = False) -> None:
        self.is_complex, self._swaps_iq = is_complex, swaps_iq
        self.meter = Meter(is_complex)
        self.excerpt: Optional[Excerpt] = None
        self.items = 0
        self.is_ending = False
        self.error: Optional[str] = None

    def end(self, error: Optional[str] = None) -> None:
        self.error, self.is_ending = self.error or error, True

    def give(self, rows: Floats, outputs: Any) -> int:
        """Writes the `rows` to a block's `outputs`, and returns their number."""
        if not len(rows):
            return 0
        rows = rows[:, ::-1] if self._swaps_iq else rows
        self.items += len(rows)
        self.meter.note(rows)
        if excerpt := self.excerpt:
            excerpt.note(rows)
        if self.is_complex:
            outputs[0][: len(rows)].view(np.float32).reshape(-1, 2)[:] = rows
        else:
            for output, channel in zip(outputs, rows.T):
                output[: len(rows)] = channel
        return len(rows)


class reader_source(KeptAlive, gr.sync_block):
    """One complex output, or a float output for each channel of audio."""

    def __init__(self, reader: Reader, name: str, channels: int, watch: Watch) -> None:
        outputs: list[type] = [np.complex64] if watch.is_complex else [np.float32] * channels
        super().__init__("reader_source", None, outputs)
        self._reader, self._name, self._watch = reader, name, watch
        if watch.is_complex:
            self.set_min_output_buffer(0, BUFFER_ITEMS)

    def work(self, input_items: Any, output_items: Any) -> int:
        if self._watch.is_ending:
            return WORK_DONE
        try:
            rows = self._reader.read(len(output_items[0]))
            if rows is not None:
                return self._watch.give(rows, output_items)
            self._watch.end(None if self._watch.items else f"{self._name} holds no samples")
        except OSError as error:
            self._watch.end(f"cannot read {self._name}: {error.strerror}")
        except ValueError as error:
            self._watch.end(str(error))
        return WORK_DONE


class gate(KeptAlive, gr.basic_block):
    """Passes complex samples on. Once no more come, it ends with any `failure` of their source."""

    def __init__(self, failure: Failure, watch: Watch) -> None:
        super().__init__("gate", [np.complex64], [np.complex64])
        self._failure, self._watch = failure, watch
        self.set_min_output_buffer(0, BUFFER_ITEMS)

    def forecast(self, noutput_items: int, ninputs: int) -> list[int]:
        """It must run without input too, to notice that."""
        return [0]

    def general_work(self, input_items: Any, output_items: Any) -> int:
        samples = input_items[0][: len(output_items[0])]
        if not len(samples) and (failure := self._failure()):
            self._watch.end(failure)
        if self._watch.is_ending:
            return WORK_DONE
        count = self._watch.give(samples.view(np.float32).reshape(-1, 2), output_items)
        self.consume_each(count)
        if count < len(output_items[0]):
            time.sleep(POLL_SECONDS)
        return count
