# SPDX-License-Identifier: GPL-3.0-or-later
"""What the blocks that are written in Python share."""
from typing import Any, Iterator

from .._native import owners_of

WORK_DONE = -1  # what work() returns at the end of its stream

_connected: dict[int, tuple[Any, int]] = {}


class KeptAlive:
    """A base for blocks, before GNU Radio's own. They then live as long as any flowgraph does.

    GNU Radio holds a Python block's C++ half alone, and crashes once the other is collected.
    """

    gateway: Any

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        for key, (block, own) in list(_connected.items()):
            if owners_of(block.gateway) <= own:
                del _connected[key]

    def to_basic_block(self) -> Any:
        """Connecting calls this."""
        _connected.setdefault(id(self), (self, owners_of(self.gateway)))
        return self.gateway.to_basic_block()

    def waiting_at(self, port: Any) -> Iterator[Any]:
        """Takes the messages that wait. A block must do so as it stops, since the scheduler may
        see the sender's end before its last messages."""
        for _ in range(self.gateway.nmsgs(port)):
            yield self.gateway.delete_head_nowait(port)
