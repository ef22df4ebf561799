# SPDX-License-Identifier: GPL-3.0-or-later
"""PDUs to outlets."""
import math
import os
import sys
import time
import weakref
from pathlib import Path
from typing import Any, Callable, Optional, Union

import pmt
from gnuradio import gr

from .. import _native
from .._internal.network import LOOPBACK
from .._internal.python_block import KeptAlive
from .formats import Frame
from .outlets import Outlet, StreamOutlet, TcpOutlet

IN = pmt.intern("in")
GATHERING_SECONDS = 0.02
FLUSH_SECONDS = 2
KEYS = [
    pmt.intern(key)
    for key in ("offset", "level", "corrected", "evidence", "channel", "frequency", "baud")
]


class frame_collector(KeptAlive, gr.basic_block):
    """Calls `take` with each PDU on "in". `item_rate` turns its "offset" into seconds.

    `channels` has a letter for each value of its "channel". `note` gets its "frequency" and
    its "baud".
    """

    def __init__(
        self,
        take: Callable[[Frame], None],
        item_rate: float = 1,
        channels: str = "A",
        note: Optional[Callable[[float, float], None]] = None,
    ) -> None:
        if not 1 <= item_rate < math.inf:
            raise ValueError(f"the sample rate is {item_rate:g} but must be at least 1")
        super().__init__("frame_output", None, None)
        self._take, self._item_rate, self._channels, self._note = take, item_rate, channels, note
        self._log = gr.logger("frame_output")
        self.message_port_register_in(IN)
        self.set_msg_handler(IN, self._receive_several)

    def stop(self) -> bool:
        self._receive_waiting()
        return True

    def _receive_several(self, pdu: Any) -> None:
        """Entering Python from the scheduler costs more than finding a Mode S frame does."""
        time.sleep(GATHERING_SECONDS)
        self._receive(pdu)
        self._receive_waiting()

    def _receive_waiting(self) -> None:
        for pdu in self.waiting_at(IN):
            self._receive(pdu)

    def _receive(self, pdu: Any) -> None:
        try:
            content, numbers = _native.read_pdu(pdu, KEYS)
            offset, level, corrected, evidence, index, frequency, baud = numbers
            channel = self._channels[int(index) if len(self._channels) > 1 else 0]
            if self._note:
                self._note(frequency, baud)
            self._take(
                Frame(content, offset / self._item_rate, level, channel, int(corrected), evidence)
            )
        except (ValueError, IndexError) as error:
            self._log.warn(f"dropped a message: {error}")


def _close_all(outlets: list[Outlet]) -> None:
    while outlets:
        outlets.pop().close()


class frame_output(frame_collector):
    """PDUs on "in" as hex, text, avr, beast, nmea or kiss.

    They are added to the file `path`, served on the TCP `port` of `address`, or both; with
    neither, they go to standard output. `sample_rate` is for Beast's timestamps, and
    `channel` for NMEA. The port and the file are let go whenever the flowgraph stops.
    """

    def __init__(
        self,
        format: str = "hex",
        *,
        path: Union[str, Path] = "",
        port: int = 0,
        address: str = LOOPBACK,
        sample_rate: float = 2.4e6,
        channel: str = "A",
    ) -> None:
        if channel not in ("A", "B"):
            raise ValueError(f"the channel is {channel!r} but must be A or B")
        self._outlets: list[Outlet] = []
        super().__init__(self._send, sample_rate, channel)
        self._form, self._path, self._port, self._address = format, path, port, address
        weakref.finalize(self, _close_all, self._outlets)
        self._open()

    def start(self) -> bool:
        try:
            if not self._outlets:
                self._open()
        except (ValueError, OSError) as error:
            self._log.error(str(error))
        return True

    def stop(self) -> bool:
        super().stop()
        outlets = self._outlets.copy()
        for outlet in outlets:
            outlet.flush(FLUSH_SECONDS)
        _close_all(self._outlets)
        for outlet in outlets:
            if outlet.lost:
                self._log.warn(f"{outlet.lost} frames were lost on {outlet.name}")
        return True

    def _open(self) -> None:
        form, warn = self._form, self._log.warn
        if self._path:
            self._outlets.append(StreamOutlet.appending(form, Path(self._path), True, warn))
        if self._port:
            self._outlets.append(TcpOutlet(form, self._port, self._address, warn))
        if not self._outlets:
            output = os.dup(sys.stdout.fileno())
            self._outlets.append(StreamOutlet(form, output, "standard output", True, warn))

    def _send(self, frame: Frame) -> None:
        for outlet in self._outlets:
            outlet.send(frame)
