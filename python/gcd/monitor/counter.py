# SPDX-License-Identifier: GPL-3.0-or-later
import operator
import threading
import time
from typing import Any, NamedTuple, Sequence, Union

import numpy as np
import pmt
from gnuradio import gr

from .. import _native
from .._internal.python_block import WORK_DONE, KeptAlive
from ..results import Bits
from .matcher import FrameMatcher

OK, CORRECTED = pmt.intern("ok"), pmt.intern("corrected")
FRAME_LOCK, MISSED = pmt.intern("frame_lock"), pmt.intern("missed")
MOST_WAITING_FRAMES, MOST_WAITING_BITS = 1 << 16, 1 << 23
# A source of its own may run far ahead, and has to be held up. But if it also feeds the
# encoder, holding it up stops the link. Decoded frames that stay away this long tell which.
OUTAGE_SECONDS = 2
LAG_SECONDS = 1  # by which the scheduler may bring sent frames after the decoded ones


class Tally(NamedTuple):
    frames: int = 0
    corrected: int = 0  # code bits
    not_ok: int = 0
    wrong_frames: int = 0
    wrong_bits: int = 0

    def since(self, earlier: "Tally") -> "Tally":
        return Tally(*map(operator.sub, self, earlier))


class _Books:
    """What the two inputs share. The condition guards all of it."""

    def __init__(self, k: int) -> None:
        self.changed = threading.Condition()
        self.matcher = FrameMatcher(k)
        self.capacity = min(MOST_WAITING_FRAMES, MOST_WAITING_BITS // k)
        self.frames = self.corrected = self.not_ok = self.missed = 0
        self.ended: set[str] = set()
        self.decoded_at = self._settled_at = time.monotonic()

    def note_decoded(self) -> None:
        self.decoded_at = time.monotonic()
        if self.matcher.decoded_waiting == 0:
            self._settled_at = self.decoded_at

    def settle(self) -> None:
        now = time.monotonic()
        all_sent = (
            "sent" in self.ended
            or max(self.matcher.sent_waiting, self.matcher.decoded_waiting) >= self.capacity
            or now - self._settled_at > LAG_SECONDS
        )
        self.matcher.compare(all_sent, "decoded" in self.ended)
        if self.matcher.decoded_waiting == 0 or all_sent:
            self._settled_at = now
        self.changed.notify_all()


class _input(KeptAlive, gr.sync_block):
    """Each input is a sink of its own, since one that waited for both would stall."""

    def __init__(self, role: str, books: _Books, k: int, packed: bool) -> None:
        super().__init__(f"error_counter_{role}", [np.uint8], None)
        self._role, self._books, self._k, self._packed = role, books, k, packed
        self._spare = np.zeros(0, np.uint8)  # the bits of a frame that is not yet whole

    def start(self) -> bool:
        with self._books.changed:
            if self._role in self._books.ended:  # the first of the two in a new run
                self._books.matcher.restart()
                self._books.ended.clear()
            self._books.note_decoded()
        self._spare = self._spare[:0]
        return True

    def stop(self) -> bool:
        with self._books.changed:
            self._books.ended.add(self._role)
            self._books.settle()
        return True

    def _frames_in(self, items: Bits) -> Bits:
        bits = np.concatenate([self._spare, np.unpackbits(items) if self._packed else items & 1])
        whole, self._spare = np.split(bits, [len(bits) - len(bits) % self._k])
        return np.packbits(whole.reshape(-1, self._k), axis=1)


class _decoded_input(_input):
    def __init__(self, books: _Books, k: int, packed: bool, has_sent: bool) -> None:
        super().__init__("decoded", books, k, packed)
        self._has_sent = has_sent

    def start(self) -> bool:
        _native.ask_for_corrected(self.gateway)  # no block works until all have started
        return super().start()

    def work(self, input_items: Sequence[Bits], output_items: Sequence[Bits]) -> int:
        books, items = self._books, len(input_items[0])
        with books.changed:
            books.note_decoded()
            if "sent" in books.ended and books.matcher.sent_waiting == 0:
                return WORK_DONE
            if books.matcher.decoded_waiting >= books.capacity:
                books.changed.wait(0.05)
                return 0
            frames = self._frames_in(input_items[0])
            books.frames += len(frames)
            books.corrected += sum(
                pmt.to_long(each) for each in self._tags(CORRECTED, items) if pmt.is_integer(each)
            )
            books.not_ok += sum(map(pmt.is_false, self._tags(OK, items)))
            for lock in self._tags(FRAME_LOCK, items):
                missed = pmt.dict_ref(lock, MISSED, lock) if pmt.is_dict(lock) else lock
                books.missed = pmt.to_uint64(missed) if pmt.is_uint64(missed) else books.missed
            if self._has_sent:
                books.matcher.add_decoded(frames)
                books.settle()
                if books.matcher.decoded_waiting:
                    books.changed.wait(0.001)  # the other input's turn
        return items

    def _tags(self, key: Any, items: int) -> list[Any]:
        return [tag.value for tag in self.get_tags_in_window(0, 0, items, key)]


class _sent_input(_input):
    def __init__(self, books: _Books, k: int, packed: bool) -> None:
        super().__init__("sent", books, k, packed)

    def work(self, input_items: Sequence[Bits], output_items: Sequence[Bits]) -> int:
        books = self._books
        with books.changed:
            if "decoded" in books.ended and books.matcher.decoded_waiting == 0:
                return WORK_DONE
            if books.matcher.sent_waiting >= books.capacity:
                if time.monotonic() - books.decoded_at < OUTAGE_SECONDS:
                    books.changed.wait(0.05)
                    return 0
                books.matcher.give_up(books.matcher.sent_waiting - books.capacity // 2)
            books.matcher.add_sent(self._frames_in(input_items[0]))
            books.settle()
        return len(input_items[0])


class error_counter(gr.hier_block2):
    """A stream decoder's output and tags in; with `has_sent`, the payload sent beside it."""

    def __init__(
        self, code: Union[_native.code, str], *, has_sent: bool = True, packed: bool = False
    ) -> None:
        self.code, self.has_sent = _native.code(code), has_sent
        self._books = _Books(self.code.k)
        self._inputs: list[_input] = [_decoded_input(self._books, self.code.k, packed, has_sent)]
        if has_sent:
            self._inputs.append(_sent_input(self._books, self.code.k, packed))
        count = len(self._inputs)
        super().__init__(
            "error_counter", gr.io_signature(count, count, 1), gr.io_signature(0, 0, 0)
        )
        for port, each in enumerate(self._inputs):
            self.connect((self, port), each)

    def tally(self) -> Tally:
        """The totals of the decoded frames so far, from any thread."""
        books, matcher = self._books, self._books.matcher
        with books.changed:
            return Tally(
                books.frames,
                books.corrected,
                books.not_ok,
                matcher.wrong_frames,
                matcher.wrong_bits,
            )

    def lost_frames(self) -> int:
        """The frames that were sent and never came out of the decoder, from any thread.

        Without `has_sent`, they are those for which a frame_sync upstream found a gap.
        """
        return self._books.matcher.lost_frames if self.has_sent else self._books.missed

    def set_max_noutput_items(self, count: int) -> None:
        """Any block takes this, but GNU Radio does not pass it through a hierarchical one."""
        for each in self._inputs:
            each.set_max_noutput_items(count)
