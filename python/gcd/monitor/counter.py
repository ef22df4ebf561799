# SPDX-License-Identifier: GPL-3.0-or-later
import operator
from typing import Any, NamedTuple, Sequence, Union

import numpy as np
import pmt
from gnuradio import gr
from numpy.typing import NDArray

from .. import _native
from ..python_block import KeptAlive
from ..results import Bits

OK, CORRECTED = pmt.intern("ok"), pmt.intern("corrected")


class Tally(NamedTuple):
    frames: int = 0
    corrected: int = 0  # code bits
    not_ok: int = 0
    wrong_frames: int = 0
    wrong_bits: int = 0

    def since(self, earlier: "Tally") -> "Tally":
        return Tally(*map(operator.sub, self, earlier))


class error_counter(KeptAlive, gr.sync_block):
    """A stream decoder's output and tags in; with `has_sent`, the payload sent beside it."""

    def __init__(
        self, code: Union[_native.code, str], *, has_sent: bool = True, packed: bool = False
    ) -> None:
        self.code, self.has_sent, self._packed = _native.code(code), has_sent, packed
        super().__init__("error_counter", [np.uint8] * (1 + has_sent), None)
        self._tally = Tally()
        self._last_wrong_frame = -1

    def tally(self) -> Tally:
        """The totals so far, from any thread."""
        return self._tally

    def work(self, input_items: Sequence[Bits], output_items: Sequence[Bits]) -> int:
        items, item_bits = len(input_items[0]), 8 if self._packed else 1
        first, k = self.nitems_read(0) * item_bits, self.code.k
        if first == 0:
            self._last_wrong_frame = -1
        wrong_bits = first + self._differences(input_items)
        wrong_frames = np.unique(wrong_bits // k)
        wrong_frames = wrong_frames[wrong_frames > self._last_wrong_frame]
        self._last_wrong_frame = max([self._last_wrong_frame, *wrong_frames[-1:]])
        added = Tally(
            (first + items * item_bits) // k - first // k,
            sum(pmt.to_long(each) for each in self._tags(CORRECTED, items) if pmt.is_integer(each)),
            sum(map(pmt.is_false, self._tags(OK, items))),
            len(wrong_frames),
            len(wrong_bits),
        )
        self._tally = Tally(*map(operator.add, self._tally, added))
        return items

    def _differences(self, inputs: Sequence[Bits]) -> NDArray[np.intp]:
        changes = inputs[0] ^ inputs[-1]
        return np.flatnonzero(np.unpackbits(changes) if self._packed else changes & 1)

    def _tags(self, key: Any, items: int) -> list[Any]:
        return [tag.value for tag in self.get_tags_in_window(0, 0, items, key)]
